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
    I2cMeter(const I2cMeter&) = delete;
    I2cMeter& operator=(const I2cMeter&) = delete;

    /// START on an idle bus. It clears the counts.
    void Start();
    void RepeatStart();
    /// A target holds SCL low before a byte. SDA is released, unless the controller is already
    /// sending a 0.
    void Stretch(int64_t durationNs, bool isRead, bool isFirstBitHigh);
    /// A byte with the ordinary pull-up, and its ACK or NACK.
    void AddByte(uint8_t value, bool isAcked);
    /// A byte from a WordDriver, and its ACK or NACK.
    void AddByte(const SentByte& sent, bool isAcked);
    void Stop();

    int64_t GetElapsedNs() const;
    double GetSdaJ() const;
    double GetSclJ() const;
    const I2cTiming& GetTiming() const;
    const Termination& GetTermination() const;

  private:
    Circuit m_circuit;
    std::unique_ptr<Termination> m_termination;
    Slot m_slot;                   ///< With the ordinary pull-up
    Phase m_hold;                  ///< SDA low for a high phase of SCL
    double m_clockLowJ;            ///< SCL, for a low phase
    double m_clockLowJPerNs;       ///< SCL, while it is low
    double m_clockRiseJ;           ///< SCL, rising for a high phase
    double m_restartRiseJ;         ///< SCL, rising for the two high phases of a repeated START
    double m_fullRiseJ;            ///< Either line, rising all the way
    std::array<Line, 256> m_bytes; ///< SDA after each ordinary byte

    Line m_sda;
    double m_sclJ{0};
    int64_t m_elapsedNs{0};
};

} // namespace ns3::vdb

#endif // VDB_I2C_METER_H
