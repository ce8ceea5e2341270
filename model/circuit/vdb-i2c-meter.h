// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_I2C_METER_H
#define VDB_I2C_METER_H

#include "vdb-word-driver.h"

namespace ns3::vdb
{

/// Counts the time and the energy of a transfer on both lines, as its parts are sent.
class I2cMeter
{
  public:
    /// Throws if the link is not valid.
    explicit I2cMeter(const VdbLink& link);

    /// START on an idle bus. It clears the counts.
    void Start();
    void RepeatStart();
    /// A target holds SCL low before a byte that the controller writes, whose first bit is on SDA.
    void StretchWrite(int64_t durationNs, bool isFirstBitHigh);
    /// It does so before a byte of its own. SDA is released, and its switch is as for that byte's
    /// first slot.
    void StretchRead(int64_t durationNs, bool isFirstBitHigh, bool isFirstBitCut);
    /// A byte from the controller, and the target's ACK or NACK.
    void AddWrite(uint8_t value, bool isAcked);
    /// A byte from a target with the ordinary pull-up, and the controller's ACK or NACK.
    void AddRead(uint8_t value, bool isAcked);
    /// Likewise from a WordDriver.
    void AddRead(const SentByte& sent, bool isAcked);
    void Stop();

    int64_t GetElapsedNs() const;
    /// What SDA and SCL have drawn.
    std::array<double, 4> GetLinesJ() const;

    const std::shared_ptr<const Termination> termination;
    const I2cTiming timing;

  private:
    /// The ordinary slots of one side of a transfer.
    struct Sender
    {
        explicit Sender(const std::array<Phase, 2>& phases);

        std::array<Phase, 2> phase;  ///< When it sends a 0, and when it sends a 1
        std::array<Line, 256> bytes; ///< SDA after each byte
    };

    void AddByte(const SentByte& sent, const Phase& answer);
    void Stretch(int64_t durationNs);

    const Circuit& m_circuit; ///< The termination's
    Sender m_target;
    Sender m_controller;            ///< With a gate, its zeros cost less than a target's
    Phase m_hold;                   ///< SDA low for a high phase of SCL
    std::array<Phase, 2> m_restart; ///< SDA before and after the fall of a repeated START
    double m_clockLowJ;             ///< SCL, for a low phase
    double m_clockLowJPerNs;        ///< SCL, while the controller holds it low
    double m_byteClockJ;            ///< SCL, for an ordinary byte and its ACK
    int64_t m_byteNs;               ///< Their time
    double m_restartRiseJ;          ///< SCL, rising for the two high phases of a repeated START
    double m_fullRiseJ;             ///< Either line, rising all the way

    Line m_sda;
    double m_sclJ{0};
    int64_t m_elapsedNs{0};
};

} // namespace ns3::vdb

#endif // VDB_I2C_METER_H
