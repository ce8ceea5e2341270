// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bus-link.h"

#include "../../model/base/vdb-text.h"
#include "../../model/circuit/vdb-termination.h"
#include "../../model/table/vdb-description.h"
#include "../../model/word/vdb-field-start.h"

#include "ns3/simulator.h"
#include "ns3/vdb-bus-helper.h"
#include "ns3/vdb-error-model.h"

#include <algorithm>
#include <cmath>
#include <exception>
#include <numeric>

namespace ns3::vdb
{

namespace
{

/// The fields, one after another, in the registers of a target that has no description.
VdbSensor
DescribePlainTarget(const std::vector<SampleField>& fields, uint32_t burst)
{
    VdbSensor sensor;
    sensor.layout = MakeLayout(fields);
    sensor.i2c = VdbSensor::I2c{0, HUGE_VAL};
    sensor.spi = VdbSensor::Spi{{0, 1, 2, 3}, HUGE_VAL};
    if (burst > 1)
    {
        sensor.fifo = VdbSensor::Fifo{0, burst, 0, false, true};
    }
    return sensor;
}

/// The read for fields with traces. Only the last one in it may lack some of its words.
VdbSensor
CoverColumns(const VdbSensor& whole, const std::vector<SampleField>& fields)
{
    std::vector<std::string> names;
    names.reserve(fields.size());
    for (const SampleField& field : fields)
    {
        names.push_back(field.name);
    }
    const VdbSensor sensor = CoverFields(whole, names);
    uint32_t words = sensor.layout.GetWords();
    for (const SampleField& field : fields)
    {
        const VdbField& own = sensor.layout.GetField(field.name);
        const std::string subject = Concat("the field ", field.name, " of ", sensor.name, " has ");
        const uint32_t columns = field.joined.GetWordsPerSample();
        const bool isLast =
            FindFieldStart(sensor.layout, field.name).words + own.count == sensor.layout.GetWords();
        if (!(own.format == field.joined.GetFormat()))
        {
            Fail(subject,
                 DescribeFormat(own.format),
                 ", not ",
                 DescribeFormat(field.joined.GetFormat()));
        }
        if (columns > own.count || (columns < own.count && !isLast))
        {
            Fail(subject, own.count, own.count == 1 ? " word" : " words", ", not ", columns);
        }
        words -= own.count - columns;
    }
    return sensor.WithWords(words);
}

BusRead
PlanRead(const VdbScenario& scenario, const std::vector<SampleField>& fields)
{
    const VdbSensor whole =
        scenario.sensor ? *scenario.sensor : DescribePlainTarget(fields, scenario.burst);
    if (scenario.fields.empty())
    {
        const VdbTrace& trace = fields.front().joined;
        std::vector<uint32_t> places(trace.GetWordsPerSample());
        std::iota(places.begin(), places.end(), 0);
        return {whole.WithWords(places.size()), trace, places};
    }
    const VdbSensor sensor = CoverColumns(whole, fields);
    const uint32_t words = sensor.layout.GetWords();
    std::vector<int64_t> values(fields.front().joined.GetSamples() * words);
    std::vector<uint32_t> places;
    for (const SampleField& field : fields)
    {
        const uint32_t columns = field.joined.GetWordsPerSample();
        for (uint32_t column = 0; column < columns; ++column)
        {
            places.push_back(FindFieldStart(sensor.layout, field.name).words + column);
            for (uint64_t row = 0; row < field.joined.GetSamples(); ++row)
            {
                values[row * words + places.back()] =
                    field.joined.GetValues()[row * columns + column];
            }
        }
    }
    // The layout gives each word its format, so the trace's need only hold the values.
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    const VdbWordFormat widest(VdbWordFormat::MAX_BITS, *least < 0);
    if (*most > widest.GetMax())
    {
        Fail("a read cannot have both negative words and unsigned words of 2^31 or more");
    }
    return {sensor, {widest, std::move(values), words}, places};
}

/// Keeps what the observer throws until the run has stopped: ns-3 leaks an event that throws.
void
PassSample(const VdbObserver* observer,
           std::exception_ptr* failure,
           const std::vector<int64_t>& sent,
           const std::vector<int64_t>& received)
{
    try
    {
        if (!*failure)
        {
            observer->onSample(sent, received);
        }
    }
    catch (...)
    {
        *failure = std::current_exception();
        Simulator::Stop();
    }
}

void
InstallTables(const BusLink& link, const std::vector<VdbTable>& tables, Ptr<VdbBusDevice> target)
{
    int64_t stream = 0;
    for (size_t i = 0; i < tables.size(); ++i)
    {
        // Not through VdbHelper, which would refuse a table that a study only warns of.
        const auto model = CreateObject<VdbErrorModel>();
        model->SetTable(tables[i]);
        stream += model->AssignStreams(stream);
        if (const auto polarity = link.GetScenario().polarity)
        {
            model->SetPolarity(*polarity);
        }
        if (const std::string& field = link.GetFields()[i].name; !field.empty())
        {
            target->SetFieldErrorModel(field, model);
        }
        else
        {
            target->SetReadErrorModel(model);
        }
    }
}

VdbResult
ReadMeters(const VdbBusChannel& channel)
{
    const VdbBusEnergy energy = channel.GetBusEnergy();
    VdbResult result;
    for (const VdbBusEnergy::Line& line : energy.lines)
    {
        result.energyParts.push_back({line.name, line.energyJ});
    }
    if (channel.GetLink().bus == VdbBusType::I2C)
    {
        result.energyParts.push_back({"switch", energy.switchJ});
    }
    result.energyParts.push_back({"active", energy.activeJ});
    result.energyParts.push_back({"host", energy.hostJ});
    result.energyJ = energy.GetTotalJ();
    result.standingJ = energy.switchJ;
    result.durationS = Simulator::Now().GetSeconds();
    result.lateEdges = channel.GetLateEdges();
    if (result.lateEdges > 0)
    {
        result.violation =
            Concat("the bus breaks: ",
                   result.lateEdges,
                   " edges of SDA came while SCL was high, and each looks like a STOP");
    }
    return result;
}

} // namespace

VdbSensor
CoverFields(const VdbSensor& sensor, const std::vector<std::string>& names)
{
    std::map<uint32_t, std::string> byPlace;
    for (const std::string& name : names)
    {
        byPlace[FindFieldStart(sensor.layout, name).words] = name;
    }
    const auto& [before, last] = *byPlace.rbegin();
    VdbSensor part = sensor.WithWords(before + sensor.layout.GetField(last).count);
    try
    {
        return part.From(byPlace.begin()->second);
    }
    catch (const VdbError&)
    {
        return part;
    }
}

BusLink::BusLink(const VdbScenario& scenario)
    : StudyLink(scenario),
      m_read(PlanRead(GetScenario(), GetFields()))
{
}

VdbResult
BusLink::Send(const std::vector<VdbTable>& tables, const VdbObserver& observer) const
{
    const VdbScenario& scenario = GetScenario();
    const SimulatorScope scope(scenario.rngRun);
    const NodeContainer nodes(2);
    const auto bus = VdbBusHelper::Create(scenario.link);
    bus->DisableLinkWarnings(); // A study warns of its own link, and not of its baselines'.
    const NetDeviceContainer devices = bus->Install(nodes.Get(0), nodes.Get(1));
    const Ptr<VdbPollerApplication> poller =
        VdbBusHelper::InstallApplications(devices.Get(0),
                                          devices.Get(1),
                                          scenario.fields.empty() ? scenario.sensor : m_read.sensor,
                                          m_read.trace,
                                          {scenario.rateHz, scenario.samples, scenario.burst})
            .poller;
    // A curve prices data bits in its own way, so its plain run is at its error-free point.
    if (!tables.empty() || scenario.link.termination == VdbTermination::CURVE)
    {
        InstallTables(*this,
                      tables.empty() ? MakeZeroTables() : tables,
                      DynamicCast<VdbBusDevice>(devices.Get(1)));
    }
    std::vector<int64_t> sent(m_read.places.size());
    std::vector<int64_t> received = sent;
    const VdbObserver byField{[&](const auto& sentInRead, const auto& receivedInRead) {
        for (size_t i = 0; i < sent.size(); ++i)
        {
            sent[i] = sentInRead[m_read.places[i]];
            received[i] = receivedInRead[m_read.places[i]];
        }
        observer.onSample(sent, received);
    }};
    std::exception_ptr failure;
    if (observer.onSample)
    {
        const VdbObserver* first = scenario.fields.empty() ? &observer : &byField;
        poller->TraceConnectWithoutContext("Sample",
                                           MakeBoundCallback(PassSample, first, &failure));
    }
    if (observer.onStart)
    {
        observer.onStart(devices);
    }

    TimeValue interval;
    poller->GetAttribute("Interval", interval);
    const uint64_t polls = (scenario.samples - 1) / scenario.burst + 1;
    Simulator::Stop(NanoSeconds(interval.Get().GetNanoSeconds() * polls));
    Simulator::Run();
    if (failure)
    {
        std::rethrow_exception(failure);
    }
    if (poller->GetSamples() != scenario.samples)
    {
        Fail("only ", poller->GetSamples(), " of ", scenario.samples, " samples arrived in time");
    }
    VdbResult result = ReadMeters(*VdbBusHelper::GetChannel(devices.Get(0)));
    result.crcFailures = poller->GetCrcFailures();
    return result;
}

VdbResult
BusLink::SendErrorFree(const VdbResult& plain) const
{
    const VdbLink& link = GetScenario().link;
    if (link.termination != VdbTermination::SWITCH || link.GetGate() != VdbGate::NONE)
    {
        return StudyLink::SendErrorFree(plain);
    }
    // A switch that never opens leaves the plain bus, so this needs no run.
    VdbResult result;
    result.energyJ = plain.energyJ + GetSwitchPowerW(link) * plain.durationS;
    return result;
}

double
BusLink::PredictSavingJ(const std::vector<VdbTable>& tables, const VdbResult& plain) const
{
    const VdbScenario& scenario = GetScenario();
    const uint32_t perRead =
        CountReads() == scenario.samples ? 1 : std::min<uint64_t>(scenario.burst, scenario.samples);
    const auto isBusy = [&](const VdbTable& table) { return KeepsHostBusy(scenario.link, table); };
    const uint64_t reads = std::any_of(tables.begin(), tables.end(), isBusy) ? CountReads() : 0;
    // A gate leaves nothing to chance, and its run pays for the switches and the host.
    double savingJ =
        scenario.link.GetGate() != VdbGate::NONE
            ? plain.energyJ - Send({}, {}).energyJ
            : -GetSwitchPowerW(scenario.link) * plain.durationS - scenario.link.hostEnergyJ * reads;
    for (size_t i = 0; i < tables.size(); ++i)
    {
        const VdbTrace& trace = GetFields()[i].joined;
        const uint32_t words = trace.GetWordsPerSample();
        // Only the last field's last word is followed by a NACK, which lets the line rise.
        const bool isLast =
            m_read.places[GetFields()[i].firstWord] + words == m_read.trace.GetWordsPerSample();
        const uint32_t wordsPerRead = isLast ? words * perRead : UINT32_MAX;
        // The saving on the trace's first samples.
        const auto predictJ = [&](uint64_t samples) {
            const std::vector<int64_t> sent(trace.GetValues().begin(),
                                            trace.GetValues().begin() + samples * words);
            return scenario.link.PredictSavingJ(tables[i], sent, wordsPerRead) *
                   (1.0 * sent.size() / wordsPerRead);
        };
        const uint64_t rounds = scenario.samples / trace.GetSamples();
        const uint64_t rest = scenario.samples % trace.GetSamples();
        savingJ += (rounds > 0 ? rounds * predictJ(trace.GetSamples()) : 0) +
                   (rest > 0 ? predictJ(rest) : 0);
    }
    return savingJ;
}

} // namespace ns3::vdb
