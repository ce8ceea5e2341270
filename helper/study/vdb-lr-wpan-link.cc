// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// A study's samples on their way from a node that sleeps to a receiver that stays on.

#include "../../model/base/vdb-text.h"
#include "../../model/base/vdb-warning.h"
#include "../../model/lr-wpan/vdb-unchecked-bits.h"
#include "../../model/packet/vdb-packed-payload.h"
#include "../vdb-gap-filler.h"
#include "vdb-low-bits.h"
#include "vdb-study-link.h"

#include "ns3/basic-energy-source.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-lr-wpan-helper.h"
#include "ns3/vdb-traffic-helper.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::vdb
{

namespace
{

using RadioState = VdbLrWpanRadio::State;

/// The table that always cuts so many low bits.
VdbTable
MakeQuantiser(VdbProblem problem, uint32_t bits)
{
    std::vector<double> p(problem.format.GetBits());
    std::fill_n(p.begin(), bits, 1);
    problem.draws = VdbDraws::NESTED;
    return {std::move(problem), std::move(p)};
}

/// The most bits that a fixed quantiser can drop under the problem's own guarantee.
uint32_t
CountQuantiserBits(const SampleField& field, const VdbProblem& problem)
{
    if (problem.guarantee == VdbGuarantee::SOURCE || !problem.IsConstrained())
    {
        return CountDroppableBits(field.traces, problem);
    }
    VdbProblem anyData;
    anyData.format = field.joined.GetFormat();
    anyData.bound = problem.bound;
    anyData.safety = problem.safety;
    anyData.maxRmse = problem.maxRmse;
    uint32_t bits = 0;
    while (bits + 1 < anyData.format.GetBits() && VdbCheck(MakeQuantiser(anyData, bits + 1)).holds)
    {
        ++bits;
    }
    return bits;
}

bool
CutsNothing(const VdbTable& table)
{
    const std::vector<double>& p = table.GetProbabilities();
    return std::all_of(p.begin(), p.end(), [](double each) { return each == 0; });
}

void
KeepArrival(std::vector<VdbArrival>* arrivals, const VdbArrival& sample)
{
    arrivals->push_back(sample);
}

/// A source of which the radio can use so much, since ns-3's is empty at a tenth.
void
AddBattery(Ptr<NetDevice> device, double usableJ)
{
    const auto battery = CreateObject<anyenergy::BasicEnergySource>();
    battery->SetAttribute("BasicEnergyLowBatteryThreshold", DoubleValue(0.1));
    battery->SetInitialEnergy(usableJ / 0.9);
    battery->SetNode(device->GetNode());
    device->GetNode()->AggregateObject(battery);
    VdbLrWpanHelper::GetRadio(device)->SetBattery(battery);
}

class RadioLink : public StudyLink
{
  public:
    explicit RadioLink(const VdbScenario& scenario)
        : StudyLink(scenario),
          m_radio(*GetScenario().radio)
    {
        if (scenario.burst != 1 || scenario.polarity)
        {
            Fail("a radio has no bursts and no polarity; it has frames, and leaves bits out");
        }
        if (!(m_radio.distanceM >= 1 && m_radio.distanceM <= 1e6))
        {
            Fail(Member{"VdbRadioLink::distanceM"},
                 " must be from 1 m, where the path loss begins, to 1e6 m, but is ",
                 m_radio.distanceM);
        }
        if (m_radio.batteryJ && !(*m_radio.batteryJ >= 1e-3 && *m_radio.batteryJ <= 1e9))
        {
            Fail(Member{"VdbRadioLink::batteryJ"},
                 " must be from 0.001 to 1e9 J, but is ",
                 *m_radio.batteryJ);
        }
        m_layout = MakeLayout(GetFields());
        // On a bus the simulated sensor says this, and here it only lends its words.
        if (const auto& sensor = scenario.sensor;
            sensor && scenario.rateHz > sensor->GetMostRateHz())
        {
            WarnOnce(Concat(sensor->name,
                            " gives at most ",
                            FormatRounded(sensor->GetMostRateHz()),
                            " whole samples a second, which is below this rate"));
        }
    }

    Route GetRoute() const override
    {
        // A bit that is left out is unknown, whatever the one before it.
        return {std::nullopt, VdbPolarity::SYMMETRIC};
    }

    bool NeedsSensorChange() const override
    {
        return false;
    }

    VdbTable Solve(VdbProblem fitted, const Route::Solver& solver) const override
    {
        if (m_radio.keepDamagedP || !fitted.IsConstrained())
        {
            const std::vector<double> zeros(fitted.format.GetBits());
            return {std::move(fitted), zeros, VdbProof{0, 0, 0, true}};
        }
        RequireNested(fitted);
        // Each bit that is left out saves as much as any other.
        fitted.objective =
            fitted.objective == VdbObjective::ENERGY ? VdbObjective::SUM : fitted.objective;
        return StudyLink::Solve(std::move(fitted), solver);
    }

    VdbResult Send(const std::vector<VdbTable>& tables, const VdbObserver& observer) const override
    {
        if (!m_radio.keepDamagedP)
        {
            return Transmit(m_radio, Pack(tables), {}, observer);
        }
        if (!std::all_of(tables.begin(), tables.end(), CutsNothing))
        {
            Fail("a run either leaves bits out under a table or keeps damaged frames, not both");
        }
        std::vector<uint32_t> unchecked;
        for (const VdbTable& table : tables)
        {
            const VdbProblem& problem = table.GetProblem();
            unchecked.push_back(
                problem.IsConstrained() ? RequireUncheckedBits(problem, *m_radio.keepDamagedP) : 0);
        }
        const bool keepsAny =
            std::any_of(unchecked.begin(), unchecked.end(), [](uint32_t bits) { return bits > 0; });
        return Transmit(m_radio, {}, keepsAny ? unchecked : std::vector<uint32_t>(), observer);
    }

    VdbResult SendWithoutLowBits(const std::vector<uint32_t>& bits,
                                 bool /* isPacked: they always are */,
                                 const VdbObserver& observer) const override
    {
        std::vector<VdbTable> tables = MakeZeroTables();
        for (size_t i = 0; i < tables.size(); ++i)
        {
            tables[i] = MakeQuantiser(tables[i].GetProblem(), bits[i]);
        }
        return Transmit(m_radio, Pack(tables), {}, observer);
    }

    double PredictSavingJ(const std::vector<VdbTable>& /* tables */,
                          const VdbResult& /* plain */) const override
    {
        return NAN;
    }

    std::vector<Rival> GetRivals(const std::vector<VdbProblem>& problems) const override
    {
        std::vector<Rival> rivals;
        if (!m_radio.keepDamagedP) // Otherwise that is the plain run.
        {
            rivals.push_back(
                {{"bare-words", "Whole words with no header", false, {}},
                 [this](const auto& seen) { return Transmit(m_radio, {}, {}, seen); }});
        }
        std::vector<uint32_t> bits;
        std::vector<std::string> counts;
        for (const SampleField& field : GetFields())
        {
            bits.push_back(CountQuantiserBits(field, problems[bits.size()]));
            counts.push_back(std::to_string(bits.back()));
        }
        rivals.push_back(
            {{"quantiser", "Low bits always left out: " + Join(counts, ", "), false, {}},
             [this, bits](const auto& seen) { return SendWithoutLowBits(bits, true, seen); }});
        rivals.push_back(SkipSamples(*this, problems));
        rivals.push_back(FindLowestPower());
        return rivals;
    }

  private:
    static void RequireNested(const VdbProblem& problem)
    {
        if (problem.draws != VdbDraws::NESTED)
        {
            Fail("a radio cannot make errors bit by bit. It can leave bits out, with ",
                 Member{"VdbProblem::draws", "nested"},
                 ", or keep damaged frames, with ",
                 Member{"VdbRadioLink::keepDamagedP"});
        }
    }

    /// Whole words too go in packed payloads, so that tables get no credit for the packing.
    VdbFieldTables Pack(const std::vector<VdbTable>& given) const
    {
        const std::vector<VdbTable> zeros = MakeZeroTables();
        VdbFieldTables tables;
        for (size_t i = 0; i < zeros.size(); ++i)
        {
            const bool isWhole = given.empty() || CutsNothing(given[i]);
            tables.push_back({m_layout.GetFields()[i].name,
                              isWhole ? MakeQuantiser(zeros[i].GetProblem(), 0) : given[i]});
            RequireNested(tables.back().table.GetProblem());
        }
        return tables;
    }

    Rival FindLowestPower() const
    {
        VdbRadioLink radio = m_radio;
        radio.batteryJ.reset();
        const VdbFieldTables whole = radio.keepDamagedP ? VdbFieldTables() : Pack({});
        for (const auto& [dbm, currentA] : radio.transceiver.txA)
        {
            radio.txPowerDbm = dbm;
            if (Transmit(radio, whole, {}, {}).radio->lostSamples == 0)
            {
                radio.batteryJ = m_radio.batteryJ;
                return {
                    {"lowest-power", Concat("Lowest power with no loss: ", dbm, " dBm"), false, {}},
                    [this, radio, whole](const auto& seen) {
                        return Transmit(radio, whole, {}, seen);
                    }};
            }
        }
        return {{"lowest-power", "", false, {}},
                [](const auto&) -> VdbResult { Fail("samples are lost at every power"); }};
    }

    /// Refuses frames that whole words would not fit, as the plain run must have the same.
    void RequireRoom(uint32_t payloadBytes, bool isPacked) const
    {
        uint32_t samples = payloadBytes / m_layout.GetBytes();
        if (isPacked)
        {
            Packer packer(std::make_shared<PayloadCode>(m_layout, Pack({})), 0);
            const std::vector<int64_t> zeros(m_layout.GetWords());
            for (samples = 0; packer.GetBytesWithNext() <= payloadBytes; ++samples)
            {
                packer.Add(zeros.data());
            }
        }
        if (const uint32_t wanted = std::max(m_radio.frameSamples, 1U); wanted > samples)
        {
            Fail("a frame holds ", samples, " of these samples as whole words, not ", wanted);
        }
    }

    /// @return the node's device, and then the receiver's
    NetDeviceContainer Install(const VdbRadioLink& link,
                               const std::vector<uint32_t>& unchecked) const
    {
        const NodeContainer nodes(2);
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            const auto place = CreateObject<ConstantPositionMobilityModel>();
            place->SetPosition({i * link.distanceM, 0, 0});
            nodes.Get(i)->AggregateObject(place);
        }
        PacketSocketHelper().Install(nodes);
        VdbLrWpanHelper radios;
        radios.SetTransceiver(link.transceiver);
        radios.SetTxPower(link.txPowerDbm.value());
        radios.SetRetries(link.retries);
        const NetDeviceContainer devices = radios.Install(nodes);
        VdbLrWpanHelper::AssignStreams(devices, 1);
        VdbLrWpanHelper::GetRadio(devices.Get(0))->SetSleep(true);
        if (link.batteryJ)
        {
            AddBattery(devices.Get(0), *link.batteryJ);
        }
        std::vector<uint8_t> mask;
        for (size_t i = 0; i < unchecked.size(); ++i)
        {
            const VdbField& field = m_layout.GetFields()[i];
            const std::vector<uint8_t> word = MaskLowBits(field.format, unchecked[i]);
            for (uint32_t count = 0; count < field.count; ++count)
            {
                mask.insert(mask.end(), word.begin(), word.end());
            }
        }
        for (uint32_t i = 0; i < devices.GetN() && !mask.empty(); ++i)
        {
            VdbLrWpanHelper::GetRadio(devices.Get(i))->KeepDamagedFrames(*link.keepDamagedP, mask);
        }
        return devices;
    }

    /// Without tables, payloads are bare words. With unchecked bits, damaged frames are kept.
    VdbResult Transmit(const VdbRadioLink& link,
                       const VdbFieldTables& tables,
                       const std::vector<uint32_t>& unchecked,
                       const VdbObserver& observer) const
    {
        const VdbScenario& scenario = GetScenario();
        const SimulatorScope scope(scenario.rngRun);
        const NetDeviceContainer devices = Install(link, unchecked);
        const Ptr<NetDevice> sender = devices.Get(0);
        const Ptr<VdbLrWpanRadio> radio = VdbLrWpanHelper::GetRadio(sender);
        RequireRoom(sender->GetMtu(), !tables.empty());

        VdbTrafficHelper traffic("ns3::PacketSocketFactory",
                                 VdbLrWpanHelper::GetSocketAddress(sender, devices.Get(1)));
        traffic.SetSourceAttribute("SamplesPerPacket", UintegerValue(link.frameSamples));
        traffic.SetSourceAttribute("MaxPacketBytes", UintegerValue(sender->GetMtu()));
        std::vector<VdbTrace> traces;
        for (const SampleField& field : GetFields())
        {
            traces.push_back(field.joined);
        }
        traffic.InstallSource(sender->GetNode(),
                              m_layout,
                              traces,
                              scenario.rateHz,
                              scenario.samples);
        for (const auto& [field, table] : tables)
        {
            traffic.SetTable(table, field);
        }
        traffic.AssignStreams(0);
        const Ptr<VdbSinkApplication> sink = traffic.InstallSink(devices.Get(1)->GetNode());
        std::vector<VdbArrival> arrivals;
        std::vector<int64_t> sent;
        GapFiller filler([&](uint64_t index, const std::vector<int64_t>& received) {
            GetSample(index, sent);
            observer.onSample(sent, received);
        });
        if (observer.onSample)
        {
            sink->TraceConnectWithoutContext("Arrival", MakeBoundCallback(KeepArrival, &arrivals));
        }
        if (observer.onStart)
        {
            observer.onStart(devices);
        }

        // The observer is called between stretches, since ns-3 leaks an event that throws.
        const Time end = Seconds(scenario.samples / scenario.rateHz);
        uint64_t attemptsInTime = 0;
        while (Simulator::Now() < end || radio->GetState() > RadioState::SLEEP)
        {
            const Time left = end - Simulator::Now();
            Simulator::Stop(left.IsStrictlyPositive()
                                ? Min(left, Seconds(std::min(1000 / scenario.rateHz, 1e6)))
                                : MilliSeconds(1));
            Simulator::Run();
            attemptsInTime =
                left.IsStrictlyPositive() ? radio->GetCounts().attempts : attemptsInTime;
            for (const VdbArrival& sample : std::exchange(arrivals, {}))
            {
                filler.Add(sample.index, sample.received);
            }
        }
        if (observer.onSample && sink->GetSamples() == 0) // The receiver can only guess.
        {
            filler.Add(0, std::vector<int64_t>(m_layout.GetWords()));
        }
        filler.Finish(scenario.samples);
        constexpr uint64_t MOST_WAITING_FRAMES = 3;
        if (radio->GetCounts().attempts - attemptsInTime > MOST_WAITING_FRAMES * (link.retries + 1))
        {
            WarnOnce("in some run the radio could not keep up with the samples, and its queue grew "
                     "as no real one can");
        }
        return ReadMeters(link, devices, *sink);
    }

    VdbResult ReadMeters(const VdbRadioLink& link,
                         const NetDeviceContainer& devices,
                         const VdbSinkApplication& sink) const
    {
        const Ptr<VdbLrWpanRadio> radio = VdbLrWpanHelper::GetRadio(devices.Get(0));
        VdbResult result;
        result.energyParts = {{"tx", radio->GetEnergyJ(RadioState::TX)},
                              {"rx", radio->GetEnergyJ(RadioState::RX)},
                              {"startup", radio->GetEnergyJ(RadioState::STARTUP)},
                              {"sleep", radio->GetEnergyJ(RadioState::SLEEP)}};
        result.energyJ = radio->GetEnergyJ();
        result.durationS = Simulator::Now().GetSeconds();
        VdbRadioResult& counts = result.radio.emplace();
        counts.frames = radio->GetCounts().frames;
        counts.attempts = radio->GetCounts().attempts;
        counts.sentBytes = radio->GetCounts().sentBytes;
        counts.damagedFrames = VdbLrWpanHelper::GetRadio(devices.Get(1))->GetCounts().damagedFrames;
        counts.lostSamples = GetScenario().samples - sink.GetSamples();
        counts.meanDelayS = sink.GetMeanAge().GetSeconds();
        if (const std::optional<Time> lifetime = radio->GetLifetime())
        {
            counts.lifetimeS = lifetime->GetSeconds();
            WarnOnce("the battery ran out during a run, whose energy then covers fewer samples; "
                     "compare lifetimes, not savings");
        }
        else if (link.batteryJ)
        {
            counts.lifetimeS = *link.batteryJ / result.energyJ * result.durationS;
        }
        return result;
    }

    const VdbRadioLink& m_radio;
    VdbSampleLayout m_layout;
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
