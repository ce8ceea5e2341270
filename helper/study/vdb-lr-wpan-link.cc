// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// A study's samples on their way from a node that sleeps to a receiver that stays on.

#include "../../model/base/vdb-text.h"
#include "../../model/codec/vdb-payload.h"
#include "../../model/lr-wpan/vdb-unchecked-bits.h"
#include "../../model/solver/vdb-dithered-solver.h"
#include "../../model/traffic/vdb-gap-filler.h"
#include "vdb-study-link.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/flow-id-tag.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-channel.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-check.h"
#include "ns3/vdb-lr-wpan-helper.h"
#include "ns3/vdb-traffic-helper.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace ns3::vdb
{

namespace
{

/// One simulation of a node and its receiver. Call one of the three Send functions once.
class RadioRun
{
  public:
    /// `radio` stands in for that of the link's scenario, whose samples it sends so many times.
    RadioRun(const StudyLink& link, const VdbRadioLink& radio, uint64_t passes)
        : m_link(link),
          m_scenario(link.GetScenario()),
          m_settings(radio),
          m_samples(passes * m_scenario.samples),
          m_layout(MakeLayout(link.GetFields())),
          m_scope(m_scenario.rngRun)
    {
        const NodeContainer nodes(2);
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            const auto place = CreateObject<ConstantPositionMobilityModel>();
            place->SetPosition({i * radio.distanceM, 0, 0});
            nodes.Get(i)->AggregateObject(place);
        }
        PacketSocketHelper().Install(nodes);
        VdbLrWpanHelper radios;
        radios.SetTransceiver(radio.transceiver);
        radios.SetTxPower(radio.txPowerDbm.value());
        radios.SetRetries(radio.retries);
        m_devices = radios.Install(nodes);
        m_nextStream = VdbLrWpanHelper::AssignStreams(m_devices, 0);
        if (radio.fadingM)
        {
            const DoubleValue m(*radio.fadingM);
            const auto fading =
                CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0", m, "m1", m, "m2", m);
            m_nextStream += fading->AssignStreams(m_nextStream);
            radios.GetChannel()->AddPropagationLossModel(fading);
        }
        m_radio = VdbLrWpanHelper::GetRadio(m_devices.Get(0));
        m_radio->SetSleep(true);
    }

    /// Words at their true width with no header. They arrive whole or not at all, so only the size
    /// of a frame is simulated.
    VdbResult SendBare(const VdbObserver& observer)
    {
        for (uint32_t word = 0; word < m_layout.GetWords(); ++word)
        {
            m_bareBits += m_layout.GetFormat(word).GetBits();
        }
        const double inTime = m_settings.maxDelayS.value_or(HUGE_VAL) * m_scenario.rateHz + 1;
        m_bareSamples = std::min<double>(CountFitting(m_bareBits), inTime + 1e-9);
        m_devices.Get(1)->SetReceiveCallback(MakeCallback(&RadioRun::ReceiveBare, this));
        SendBareFrame(0, 0);
        return Run(observer);
    }

    /// Payloads of the codec. A field whose table allows no error is lossless.
    VdbResult SendCoded(const std::vector<VdbTable>& tables, const VdbObserver& observer)
    {
        VdbFieldTables coding;
        for (size_t i = 0; i < tables.size(); ++i)
        {
            if (VdbLargestError(tables[i]) > 0)
            {
                coding.push_back({m_layout.GetFields()[i].name, tables[i]});
            }
        }
        CountFitting(8 * PayloadCode(m_layout, coding).GetLeastBytes());
        InstallTraffic(m_settings.frameSamples);
        m_source->SetLossless();
        for (const auto& [field, table] : coding)
        {
            m_source->SetTable(table, field);
        }
        return Run(observer);
    }

    /// Plain words, with so many unchecked low bits in each field.
    VdbResult SendUnchecked(const std::vector<uint32_t>& bits, const VdbObserver& observer)
    {
        std::vector<uint8_t> mask;
        for (size_t i = 0; i < bits.size(); ++i)
        {
            const VdbField& field = m_layout.GetFields()[i];
            const std::vector<uint8_t> word = MaskLowBits(field.format, bits[i]);
            for (uint32_t count = 0; count < field.count; ++count)
            {
                mask.insert(mask.end(), word.begin(), word.end());
            }
        }
        for (uint32_t i = 0; i < m_devices.GetN(); ++i)
        {
            VdbLrWpanHelper::GetRadio(m_devices.Get(i))
                ->KeepDamagedFrames(m_settings.keepDamagedP.value(), mask);
        }
        InstallTraffic(CountFitting(8 * m_layout.GetBytes()));
        return Run(observer);
    }

  private:
    using State = VdbLrWpanRadio::State;

    static constexpr std::array<const char*, 5> PARTS = {"tx", "rx", "startup", "sleep", "host"};

    /// What the node has done by some time.
    struct Reading
    {
        double timeS{0};
        std::array<double, PARTS.size()> partsJ{};
        VdbLrWpanRadio::Counts counts{};
    };

    /// How many samples of so many bits go in a frame. Throws if not even one fits.
    uint32_t CountFitting(uint64_t bits) const
    {
        const uint32_t room = m_devices.Get(0)->GetMtu();
        if (bits > 8 * room)
        {
            Fail("a sample can take ", (bits + 7) / 8, " bytes, but a frame holds ", room);
        }
        const uint32_t fitting = 8 * room / bits;
        return m_settings.frameSamples > 0 ? std::min(fitting, m_settings.frameSamples) : fitting;
    }

    void Transmit(Ptr<Packet> payload)
    {
        m_payloadBytes += payload->GetSize();
        m_devices.Get(0)->Send(payload, m_devices.Get(1)->GetAddress(), 0);
    }

    /// Sends the samples from `first` to `end`, if there are any, and schedules the next frame for
    /// when its last sample is taken.
    void SendBareFrame(uint64_t first, uint64_t end)
    {
        if (first < end)
        {
            const auto payload = Create<Packet>(((end - first) * m_bareBits + 7) / 8);
            payload->AddPacketTag(FlowIdTag(first / m_bareSamples));
            Transmit(payload);
            m_bareSent = end;
        }
        if (const uint64_t next = std::min(end + m_bareSamples, m_samples); next > end)
        {
            const Time delay = Seconds((next - 1) / m_scenario.rateHz) - Simulator::Now();
            Simulator::Schedule(delay, &RadioRun::SendBareFrame, this, end, next);
        }
    }

    bool ReceiveBare(Ptr<NetDevice>, Ptr<const Packet> payload, uint16_t, const Address&)
    {
        FlowIdTag frame;
        payload->PeekPacketTag(frame);
        const uint64_t first = uint64_t{frame.GetFlowId()} * m_bareSamples;
        VdbArrival sample{};
        for (sample.index = first; sample.index < std::min(first + m_bareSamples, m_samples);
             ++sample.index)
        {
            m_link.GetSample(sample.index, sample.received);
            Keep(sample);
        }
        return true;
    }

    void InstallTraffic(uint32_t frameSamples)
    {
        const Ptr<NetDevice> sender = m_devices.Get(0);
        VdbTrafficHelper traffic("ns3::PacketSocketFactory",
                                 VdbLrWpanHelper::GetSocketAddress(sender, m_devices.Get(1)));
        traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(frameSamples));
        traffic.SetSourceAttribute("MaxPacketBytes", UintegerValue(sender->GetMtu()));
        traffic.SetSourceAttribute("MaxDelay",
                                   TimeValue(Seconds(m_settings.maxDelayS.value_or(0))));
        std::vector<VdbTrace> traces;
        for (const SampleField& field : m_link.GetFields())
        {
            traces.push_back(field.joined);
        }
        m_source = traffic.InstallSource(sender->GetNode(),
                                         m_layout,
                                         traces,
                                         m_scenario.rateHz,
                                         m_samples);
        m_source->SetSendCallback(MakeCallback(&RadioRun::Transmit, this));
        traffic.AssignStreams(m_nextStream);
        traffic.InstallSink(m_devices.Get(1)->GetNode())
            ->TraceConnectWithoutContext("Arrival", MakeCallback(&RadioRun::Keep, this));
    }

    /// A frame comes twice if its acknowledgement was lost.
    void Keep(const VdbArrival& sample)
    {
        if (sample.index >= m_nextIndex)
        {
            m_nextIndex = sample.index + 1;
            ++m_arrived;
            m_delaysS += Simulator::Now().GetSeconds() - sample.index / m_scenario.rateHz;
            m_arrivals.emplace_back(sample.index, sample.received);
        }
    }

    double GetDrawnJ(const Reading& reading) const
    {
        return std::accumulate(reading.partsJ.begin(),
                               reading.partsJ.end(),
                               m_settings.nodePowerW * reading.timeS);
    }

    /// The node's power is level between two changes of state, so a reading at each of them finds
    /// the very moment at which the battery was empty, with no events of its own.
    void Read(State /* before */ = {}, State /* after */ = {})
    {
        if (m_isEmpty)
        {
            return;
        }
        const double nowS = Simulator::Now().GetSeconds();
        const double taken = std::min<double>(nowS * m_scenario.rateHz, m_samples);
        const Reading now{nowS,
                          {m_radio->GetEnergyJ(State::TX),
                           m_radio->GetEnergyJ(State::RX),
                           m_radio->GetEnergyJ(State::STARTUP),
                           m_radio->GetEnergyJ(State::SLEEP),
                           m_source ? m_settings.hostEnergyJ * taken : 0},
                          m_radio->GetCounts()};
        const double leftJ = m_settings.batteryJ.value_or(HUGE_VAL) - GetDrawnJ(m_reading);
        const double usedJ = GetDrawnJ(now) - GetDrawnJ(m_reading);
        if (usedJ <= leftJ)
        {
            m_reading = now;
            return;
        }
        m_reading.timeS += (nowS - m_reading.timeS) * leftJ / usedJ;
        for (size_t i = 0; i < PARTS.size(); ++i)
        {
            m_reading.partsJ[i] += (now.partsJ[i] - m_reading.partsJ[i]) * leftJ / usedJ;
        }
        m_isEmpty = true;
        Simulator::Stop();
    }

    VdbResult Run(const VdbObserver& observer)
    {
        if (m_settings.batteryJ)
        {
            m_radio->TraceConnectWithoutContext("State", MakeCallback(&RadioRun::Read, this));
        }
        if (observer.onStart)
        {
            observer.onStart(m_devices);
        }
        std::vector<int64_t> sent;
        GapFiller filler([&](uint64_t index, const std::vector<int64_t>& received) {
            if (observer.onSample)
            {
                m_link.GetSample(index, sent);
                observer.onSample(sent, received);
            }
        });
        // The observer is called between stretches, since ns-3 leaks an event that throws.
        const Time end = Seconds(m_samples / m_scenario.rateHz);
        const Time stretch = Seconds(std::clamp(1000 / m_scenario.rateHz, 1e-3, 1e6));
        while (!m_isEmpty && (Simulator::Now() < end || m_radio->GetState() > State::SLEEP))
        {
            const Time left = end - Simulator::Now();
            Simulator::Stop(left.IsStrictlyPositive() ? Min(left, stretch) : MilliSeconds(1));
            Simulator::Run();
            Read();
            for (const auto& [index, words] : std::exchange(m_arrivals, {}))
            {
                filler.Add(index, words);
            }
        }
        if (m_arrived == 0) // The receiver can only guess.
        {
            filler.Add(0, std::vector<int64_t>(m_layout.GetWords()));
        }
        filler.Finish(m_samples);
        return GetResult();
    }

    VdbResult GetResult() const
    {
        VdbResult result;
        for (size_t i = 0; i < PARTS.size(); ++i)
        {
            result.energyParts.push_back({PARTS[i], m_reading.partsJ[i]});
            result.energyJ += m_reading.partsJ[i];
        }
        result.durationS = m_reading.timeS;
        const double coded = m_source ? m_source->GetSamples() : m_bareSent;
        VdbRadioResult& radio = result.radio.emplace();
        radio.frames = m_reading.counts.frames;
        radio.attempts = m_reading.counts.attempts;
        radio.sentBytes = m_reading.counts.sentBytes;
        radio.damagedFrames =
            VdbLrWpanHelper::GetRadio(m_devices.Get(1))->GetCounts().damagedFrames;
        radio.lostSamples = m_samples - m_arrived;
        radio.meanDelayS = m_arrived > 0 ? m_delaysS / m_arrived : NAN;
        radio.isBatteryEmpty = m_isEmpty;
        radio.bitsPerWord = 8 * m_payloadBytes / coded / m_layout.GetWords();
        radio.txPowerDbm = m_settings.txPowerDbm.value();
        if (m_settings.batteryJ)
        {
            radio.lifetimeS = *m_settings.batteryJ / GetDrawnJ(m_reading) * m_reading.timeS;
        }
        if (m_isEmpty && radio.lostSamples > 0)
        {
            result.violation =
                Concat("the battery was empty after ", FormatSi(m_reading.timeS, "s"));
        }
        else if (m_arrived == 0)
        {
            result.violation = "no sample arrived";
        }
        const bool didJob = !m_isEmpty && m_arrived > 0 && m_reading.counts.droppedFrames == 0;
        result.saving = didJob ? 0 : NAN;
        return result;
    }

    const StudyLink& m_link;
    const VdbScenario& m_scenario;
    const VdbRadioLink& m_settings;
    uint64_t m_samples;
    VdbSampleLayout m_layout;
    NetDeviceContainer m_devices;       ///< The node's, and then the receiver's
    Ptr<VdbLrWpanRadio> m_radio;        ///< The node's
    Ptr<VdbSourceApplication> m_source; ///< Null for bare words
    int64_t m_nextStream{0};
    uint32_t m_bareBits{0};    ///< In a bare sample
    uint32_t m_bareSamples{0}; ///< In a bare frame
    uint64_t m_bareSent{0};    ///< In all bare frames so far
    uint64_t m_payloadBytes{0};
    std::vector<std::pair<uint64_t, std::vector<int64_t>>> m_arrivals; ///< In this stretch
    uint64_t m_nextIndex{0};                                           ///< After the last of all
    uint64_t m_arrived{0};
    double m_delaysS{0}; ///< Of those, summed
    Reading m_reading;   ///< The latest, or that at which the battery was empty
    bool m_isEmpty{false};
    SimulatorScope m_scope; ///< Last, so that ns-3 is gone before what its callbacks use
};

class RadioLink : public StudyLink
{
  public:
    explicit RadioLink(const VdbScenario& given)
        : StudyLink(given),
          m_radio(*GetScenario().radio)
    {
        const VdbScenario& scenario = GetScenario();
        if (scenario.burst != 1 || scenario.polarity)
        {
            Fail("a radio has no bursts and no polarity; it has frames, and codes its samples");
        }
        // The path loss begins at 1 m, and ns-3's clock ends soon after 9e9 s.
        RequireWithin(Member{"VdbRadioLink::distanceM"}, m_radio.distanceM, 1, 1e6);
        RequireWithin(Member{"VdbScenario::rateHz"}, scenario.rateHz, scenario.samples / 9e9, 1e9);
        RequireWithin(Member{"VdbRadioLink::batteryJ"}, m_radio.batteryJ, 1e-9, 1e9);
        RequireWithin(Member{"VdbRadioLink::maxDelayS"}, m_radio.maxDelayS, 1e-9, 1e9);
        RequireWithin(Member{"VdbRadioLink::nodePowerW"}, m_radio.nodePowerW, 0, 1e3);
        RequireWithin(Member{"VdbRadioLink::hostEnergyJ"}, m_radio.hostEnergyJ, 0, 1);
        RequireWithin(Member{"VdbRadioLink::fadingM"}, m_radio.fadingM, 0.5, 1e3);
        if (m_radio.nodePowerW > 0 && !m_radio.batteryJ)
        {
            Fail(Member{"VdbRadioLink::nodePowerW"},
                 " counts only in a lifetime; give ",
                 Member{"VdbRadioLink::batteryJ"});
        }
        if (scenario.sensor) // On a bus the simulated sensor says this.
        {
            scenario.sensor->RequireRate(scenario.rateHz);
        }
    }

    VdbTable Solve(VdbProblem fitted, const Route::Solver& solver) const override
    {
        if (m_radio.keepDamagedP || !fitted.IsConstrained())
        {
            const std::vector<double> zeros(fitted.format.GetBits());
            fitted.draws = VdbDraws::INDEPENDENT;
            return {std::move(fitted), zeros, VdbProof{0, 0, 0, true}};
        }
        fitted.draws = fitted.draws == VdbDraws::INDEPENDENT ? VdbDraws::DITHERED : fitted.draws;
        // Each bit that is left out saves as much as any other.
        fitted.objective =
            fitted.objective == VdbObjective::ENERGY ? VdbObjective::SUM : fitted.objective;
        return StudyLink::Solve(std::move(fitted), solver);
    }

    VdbResult Send(const std::vector<VdbTable>& tables, const VdbObserver& observer) const override
    {
        std::vector<uint32_t> unchecked;
        for (const VdbTable& table : tables)
        {
            const VdbProblem& problem = table.GetProblem();
            if (VdbLargestError(table) > 0 &&
                (m_radio.keepDamagedP || problem.draws == VdbDraws::INDEPENDENT))
            {
                Fail(m_radio.keepDamagedP
                         ? "a run either codes its samples under a table or keeps damaged frames, "
                           "not both"
                         : "a radio cannot make errors bit by bit; it takes a dithered or a nested "
                           "table");
            }
            unchecked.push_back(m_radio.keepDamagedP && problem.IsConstrained()
                                    ? RequireUncheckedBits(problem, *m_radio.keepDamagedP)
                                    : 0);
        }
        return Simulate(m_radio, tables, observer, unchecked);
    }

    VdbResult SendWithoutLowBits(const std::vector<uint32_t>& bits,
                                 bool /* isPacked: they always are */,
                                 const VdbObserver& observer) const override
    {
        std::vector<VdbTable> tables = MakeZeroTables();
        for (size_t i = 0; i < tables.size(); ++i)
        {
            VdbProblem problem = tables[i].GetProblem();
            problem.draws = VdbDraws::NESTED;
            std::vector<double> p(problem.format.GetBits());
            std::fill_n(p.begin(), bits[i], 1);
            tables[i] = {problem, p};
        }
        return Simulate(m_radio, tables, observer);
    }

    std::vector<Rival> GetRivals(const std::vector<VdbProblem>& problems) const override
    {
        std::vector<Rival> rivals;
        const auto add = [&](const char* id,
                             const std::string& name,
                             const VdbRadioLink& radio,
                             const std::vector<VdbTable>& tables) {
            rivals.push_back({{id, name, false, {}}, [this, radio, tables](const auto& seen) {
                                  return Simulate(radio, tables, seen);
                              }});
        };
        add("lossless", "Lossless coding", m_radio, MakeZeroTables());
        std::vector<VdbTable> tables = MakeZeroTables();
        std::vector<std::string> steps(tables.size(), "1");
        for (size_t i = 0; i < tables.size(); ++i)
        {
            if (VdbProblem problem = problems[i]; problem.IsConstrained())
            {
                problem.format = tables[i].GetFormat();
                tables[i] = SolveSingleStep(problem);
                steps[i] = std::to_string(tables[i].GetSteps().back().step);
            }
        }
        add("quantiser", "One dithered step of " + Join(steps, ", "), m_radio, tables);
        AddSkippingRivals(*this, problems, rivals);
        VdbRadioLink radio = m_radio;
        for (const auto& [dbm, currentA] : m_radio.transceiver.txA)
        {
            radio.txPowerDbm = dbm;
            add("lowest-power", Concat("Lossless at ", dbm, " dBm"), radio, MakeZeroTables());
        }
        return rivals;
    }

  private:
    /// Sends words with unchecked bits if there are any, or else coded, or with no tables bare.
    VdbResult Simulate(const VdbRadioLink& radio,
                       const std::vector<VdbTable>& tables,
                       const VdbObserver& observer,
                       const std::vector<uint32_t>& unchecked = {}) const
    {
        const auto send = [&](uint64_t passes, const VdbObserver& seen) {
            RadioRun run(*this, radio, passes);
            if (std::accumulate(unchecked.begin(), unchecked.end(), 0U) > 0)
            {
                return run.SendUnchecked(unchecked, seen);
            }
            return tables.empty() ? run.SendBare(seen) : run.SendCoded(tables, seen);
        };
        if (radio.batteryJ && GetScenario().samples < 20)
        {
            Fail("a lifetime needs at least 20 samples, and it sends ", GetScenario().samples);
        }
        VdbResult result = send(1, observer);
        // A run's last frame is part-filled, and among few would shorten the lifetime.
        VdbRadioResult longer = result.radio.value();
        for (uint64_t passes = 10; radio.batteryJ && !longer.isBatteryEmpty &&
                                   longer.frames < FEW_FRAMES && passes * result.durationS < 1e9;
             passes *= 10)
        {
            longer = send(passes, {}).radio.value();
        }
        result.radio->lifetimeS = longer.lifetimeS;
        return result;
    }

    const VdbRadioLink& m_radio;
};

} // namespace

std::shared_ptr<const StudyLink>
MakeRadioLink(VdbScenario scenario)
{
    VdbRadioLink& radio = scenario.radio.value();
    radio.txPowerDbm = radio.txPowerDbm.value_or(radio.transceiver.GetDefaultPowerDbm());
    return std::make_shared<RadioLink>(scenario);
}

} // namespace ns3::vdb
