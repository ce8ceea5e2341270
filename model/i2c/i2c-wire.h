// SPDX-License-Identifier: GPL-2.0-only

#ifndef I2C_WIRE_H
#define I2C_WIRE_H

#include "../bus/vdb-tabled-words.h"

#include "ns3/i2c-transfer.h"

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

/// Where the bytes of one transfer go as they are sent: into its record, and through the meter.
class I2cWire final : public Wire
{
  public:
    /// The meter must outlive it.
    I2cWire(I2cMeter& meter, std::vector<I2cWireByte>& bytes);

    /// A START or a repeated START, and an address.
    void Open(uint8_t addressByte, bool isAcked);
    /// The data of a write, up to the first byte that was refused.
    void SendWrite(const I2cMessage& write, uint32_t accepted, int64_t byteStretchNs);
    /// Makes a target's answer go into this read.
    void BeginRead(const I2cMessage& read, int64_t readStretchNs, int64_t byteStretchNs);

    void SendPlain(uint32_t first, uint32_t end) override;
    void SendWords(const WordDriver& driver,
                   uint32_t wordBytes,
                   uint32_t first,
                   uint32_t end,
                   const uint8_t* drawn,
                   const uint8_t* arrived) override;

  private:
    /// Records a byte of the read that is about to pass the meter, after any stretch.
    /// Returns whether the controller acknowledges it.
    bool RecordRead(uint32_t byte, uint8_t value, uint8_t cut);

    I2cMeter& m_meter;
    std::vector<I2cWireByte>& m_bytes;
    const I2cMessage* m_read{nullptr};
    int64_t m_readStretchNs{0};
    int64_t m_byteStretchNs{0};
};

/// Calls `visit(address, bytes)` for each message that was on the wire; `address` is its first
/// I2cWireByte, and `bytes` are the values of all of them.
template <typename Visitor>
void
VisitWireMessages(const I2cTransfer& transfer, const Visitor& visit)
{
    for (auto byte = transfer.wire.begin(); byte != transfer.wire.end();)
    {
        const I2cWireByte& address = *byte;
        std::vector<uint8_t> bytes;
        do
        {
            bytes.push_back(byte->value);
            ++byte;
        } while (byte != transfer.wire.end() && !byte->isAddress);
        visit(address, bytes);
    }
}

/// The byte that opens a message: the address, then the R/W bit.
inline uint8_t
GetAddressByte(const I2cMessage& message)
{
    return message.address << 1 | (message.isRead ? 1 : 0);
}

} // namespace ns3::vdb

#endif // I2C_WIRE_H
