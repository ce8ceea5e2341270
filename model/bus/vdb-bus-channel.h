// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_BUS_CHANNEL_H
#define VDB_BUS_CHANNEL_H

#include "ns3/channel.h"
#include "ns3/double.h"
#include "ns3/vdb-bus-device.h"
#include "ns3/vdb-link.h"

#include <array>
#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace ns3
{

namespace vdb
{
class Supply;
}

/**
 * @ingroup vdb
 * Energy that a bus of any kind has drawn from its supply.
 */
struct VdbBusEnergy
{
    /// What one line has drawn.
    struct Line
    {
        std::string name; ///< In lower case, such as "sda"
        double energyJ;   ///< So far
    };

    std::vector<Line> lines; ///< The first carries the targets' words
    double switchJ{0};       ///< By a gate, and by the termination while a model is enabled
    double activeJ{0};       ///< By the chips, while transfers last
    double hostJ{0};         ///< By the host, for reads with a table or a gate

    /// @return the sum
    double GetTotalJ() const;
};

/**
 * @ingroup vdb
 * What every sensor bus does: it carries one transfer at a time and counts the energy. It
 * schedules events for transfers, never for bits. A subclass adds the protocol.
 */
class VdbBusChannel : public Channel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    ~VdbBusChannel() override;

    /// Sets all that the attributes set one by one. Throws VdbError if the link is not valid.
    void SetLink(const VdbLink& link);
    /// @return the electrical side of the bus
    const VdbLink& GetLink() const;

    /// @return the energy drawn so far
    VdbBusEnergy GetBusEnergy() const;
    /// @return how often the data line crossed the threshold after it was read; 0 on SPI
    virtual uint64_t GetLateEdges() const;

    /// @return whether the supply is on
    bool IsPowered() const;
    /// Turns the supply on or off. Without it, transfers are aborted and links are down.
    void SetPowered(bool isPowered);

    /**
     * @param commandBytes how many bytes the controller sends first
     * @param readBytes how many it then reads
     * @return the time from the start of such a transfer to when the next may start, with no table
     */
    virtual Time GetAccessTime(uint32_t commandBytes, uint32_t readBytes) const = 0;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

  protected:
    /// What a transfer takes.
    struct Cost
    {
        int64_t durationNs;          ///< From its start to its end
        int64_t gapNs;               ///< From its end to when the next may start
        std::array<double, 4> lineJ; ///< In the order of the lines' names
        Ptr<Node> node;              ///< In whose context it ends; may be null
        bool isHostBusy{false};      ///< It is a read for which the host draws or moves a switch
    };

    /// @param lines the names of up to four lines, first the one that carries words
    /// @param link the defaults
    VdbBusChannel(std::vector<std::string> lines, const VdbLink& link);

    void NotifyConstructionCompleted() override;
    void DoDispose() override;

    /// @return the devices, in the order attached
    const std::vector<Ptr<VdbBusDevice>>& GetDevices() const;
    /// Throws VdbError unless this bus, and each sensor on it, can have the link.
    void Validate(const VdbLink& link) const;
    /// Starts or stops the termination's draw, as error models come and go.
    void UpdateSwitch();
    /// Makes the transfer on the bus end as aborted, when it would have ended.
    void Abort();
    /// @return whether the transfer on the bus is aborted
    bool IsAborted() const;
    /// Call it from DoBegin(), once the transfer is worked out.
    void Occupy(const Cost& cost);

    /// Gives a type an attribute that is a real-valued member of the link.
    template <double VdbLink::*MEMBER>
    static void AddNumber(TypeId type,
                          const VdbLink& defaults,
                          const char* name,
                          const char* help,
                          double least = 0,
                          double most = std::numeric_limits<double>::max())
    {
        type.AddAttribute(name,
                          help,
                          DoubleValue(defaults.*MEMBER),
                          MakeDoubleAccessor(&VdbBusChannel::SetMember<double, MEMBER>,
                                             &VdbBusChannel::GetMember<double, MEMBER>),
                          MakeDoubleChecker<double>(least, most));
    }

    /// Setter of an attribute. The link is validated when it is next used.
    template <typename Value, Value VdbLink::*MEMBER>
    void SetMember(Value value)
    {
        m_link.*MEMBER = value;
        ChangeLink();
    }

    /// Getter of an attribute.
    template <typename Value, Value VdbLink::*MEMBER>
    Value GetMember() const
    {
        return m_link.*MEMBER;
    }

    /// @return whether the attributes have their first values
    bool IsConstructed() const
    {
        return m_isConstructed;
    }

    /// @return the type, which has its parent, with the attributes that every bus's link has
    static TypeId AddLinkAttributes(TypeId type, const VdbLink& defaults);

  private:
    friend class VdbBusDevice;      ///< It joins the bus, and asks for it
    friend class VdbBusEnergyModel; ///< It listens to the supply

    /// Where the bus is in the life of a transfer.
    enum class State
    {
        IDLE,     ///< No controller waits
        CLAIMED,  ///< Begin() is due
        STARTING, ///< DoBegin() is working a transfer out
        BUSY,     ///< A transfer is on the wire, and Finish() is due
        ENDING    ///< DoFinish() is reporting it
    };

    /// Forgets whatever was worked out from the link.
    virtual void DoChangeLink() = 0;
    /// Works out the next transfer and calls Occupy(), if there is one. While the bus has no
    /// power, it aborts all that are queued.
    virtual void DoBegin() = 0;
    /// Reports the transfer that has ended.
    virtual void DoFinish() = 0;

    /// Raises a supply that nobody chose to what a sensor needs. Throws VdbError if it does not
    /// fit.
    void FitSensor(const VdbSensor& sensor);
    /// Tells the bus that a controller may be waiting.
    void Request();
    /// Asserts the state `from`, and goes to the state `to`.
    void Step(State from, State to);
    /// Gives the free bus to a controller.
    void Begin();
    /// Ends the present transfer.
    void Finish();
    /// Follows a change of m_link.
    void ChangeLink();

    /// Setter of the attribute SupplyVoltageV.
    void SetSupplyV(double supplyV);
    /// Setter of the attribute Termination. @return whether the name is known
    bool SetTerminationName(std::string name);
    /// @return the attribute Termination
    std::string GetTerminationName() const;
    /// Setter of the attribute CurveFile. @return whether the file is a curve
    bool SetCurveFile(std::string path);
    /// @return the attribute CurveFile
    std::string GetCurveFile() const;

    VdbLink m_link;                           ///< The attributes
    std::string m_curveFile;                  ///< Where the link's curve came from
    std::vector<std::string> m_lines;         ///< Their names
    std::vector<Ptr<VdbBusDevice>> m_devices; ///< In the order attached
    std::unique_ptr<vdb::Supply> m_supply;    ///< Counts the energy
    bool m_isSupplyChosen{false};             ///< Else it follows the sensors
    bool m_isConstructed{false};              ///< The attributes have their first values
    State m_state{State::IDLE};               ///< Of the present transfer
    bool m_isAborted{false};                  ///< Likewise
    int64_t m_freeAtNs{0};                    ///< When the next transfer may start
};

} // namespace ns3

#endif // VDB_BUS_CHANNEL_H
