// SPDX-License-Identifier: GPL-2.0-only

#include "i2c-test-bus.h"
#include "vdb-error-reference.h"

#include "ns3/boolean.h"
#include "ns3/csma-helper.h"
#include "ns3/flow-id-tag.h"
#include "ns3/global-value.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/vdb-statistics.h"

namespace ns3::vdb
{

namespace
{

using Bytes = std::vector<uint8_t>;

/// Flips the lowest and the highest bit of every 16-bit word.
VdbTable
MakeCertainTable()
{
    std::vector<double> p(16);
    p.front() = p.back() = 1;
    return {VdbWordFormat::Unsigned(16), p};
}

Ptr<VdbErrorModel>
MakeModel(const VdbTable& table = MakeCertainTable())
{
    auto model = CreateObject<VdbErrorModel>();
    model->SetTable(table);
    return model;
}

Bytes
GetBytes(Ptr<const Packet> packet)
{
    Bytes bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    return bytes;
}

/// What arrives of `size` zeros, which ns-3 stores in a special way.
Bytes
CorruptZeros(Ptr<VdbErrorModel> model, uint32_t size)
{
    const auto packet = Create<Packet>(size);
    EXPECT_FALSE(model->IsCorrupt(packet));
    return GetBytes(packet);
}

struct Sink
{
    bool Receive(Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t protocol, const Address&)
    {
        EXPECT_EQ(protocol, 0x0800);
        received = GetBytes(packet);
        return true;
    }

    Bytes received;
};

/// Sends 64 zeros from one device to the other, and expects each word, and only that, changed.
void
ExpectOnlyWordsChange(const NetDeviceContainer& devices)
{
    VdbHelper helper;
    helper.SetTable(MakeCertainTable());
    helper.Install(devices);
    EXPECT_EQ(VdbHelper::AssignStreams(devices, 0), 2);
    Sink sink;
    devices.Get(1)->SetReceiveCallback(MakeCallback(&Sink::Receive, &sink));
    devices.Get(0)->Send(Create<Packet>(64), devices.Get(1)->GetAddress(), 0x0800);
    Simulator::Run();
    Simulator::Destroy();
    Bytes expected;
    for (int word = 0; word < 32; ++word)
    {
        expected.insert(expected.end(), {0x80, 0x01});
    }
    EXPECT_EQ(sink.received, expected);
}

void
ExpectOnlyWordsChangeOnEveryLink()
{
    ExpectOnlyWordsChange(PointToPointHelper().Install(NodeContainer(2)));
    for (const char* mode : {"Dix", "Llc"})
    {
        CsmaHelper csma;
        csma.SetDeviceAttribute("EncapsulationMode", StringValue(mode));
        ExpectOnlyWordsChange(csma.Install(NodeContainer(2)));
    }
}

} // namespace

TEST(ErrorModel, LeavesEmptyPacketsAndLeftOverBytesAlone)
{
    EXPECT_EQ(CorruptZeros(MakeModel(), 0), Bytes());
    EXPECT_EQ(CorruptZeros(MakeModel(), 1), Bytes{0});
    EXPECT_EQ(CorruptZeros(MakeModel(), 5), (Bytes{0x80, 1, 0x80, 1, 0}));
}

TEST(ErrorModel, KeepsToItsRangeOfBytes)
{
    const auto model = MakeModel();
    model->SetAttribute("HeaderBytes", UintegerValue(1));
    model->SetAttribute("TrailerBytes", UintegerValue(2));
    EXPECT_EQ(CorruptZeros(model, 7), (Bytes{0, 0x80, 1, 0x80, 1, 0, 0}));
    EXPECT_EQ(CorruptZeros(model, 2), (Bytes{0, 0}));
    model->SetAttribute("MaxWords", UintegerValue(1));
    EXPECT_EQ(CorruptZeros(model, 7), (Bytes{0, 0x80, 1, 0, 0, 0, 0}));
}

TEST(ErrorModel, DoesNothingWhenDisabledOrWithoutATable)
{
    const auto model = MakeModel();
    model->Disable();
    EXPECT_EQ(CorruptZeros(model, 2), (Bytes{0, 0}));
    EXPECT_EQ(CorruptZeros(CreateObject<VdbErrorModel>(), 2), (Bytes{0, 0}));
}

TEST(ErrorModel, ChangesAFragmentButNotThePacketThatSharesItsBytes)
{
    const Bytes bytes = {1, 2, 3, 4, 5, 6};
    const auto whole = Create<Packet>(bytes.data(), bytes.size());
    whole->AddAtEnd(Create<Packet>(2));
    const auto fragment = whole->CreateFragment(3, 4);
    MakeModel()->IsCorrupt(fragment);
    EXPECT_EQ(GetBytes(fragment), (Bytes{0x84, 4, 0x86, 1}));
    EXPECT_EQ(GetBytes(whole), (Bytes{1, 2, 3, 4, 5, 6, 0, 0}));
}

TEST(ErrorModel, KeepsTheUidAndBothKindsOfTag)
{
    const auto packet = Create<Packet>(10);
    packet->AddPacketTag(FlowIdTag(5));
    packet->AddByteTag(FlowIdTag(6), 3, 8);
    const uint64_t uid = packet->GetUid();
    MakeModel()->IsCorrupt(packet);
    EXPECT_EQ(packet->GetUid(), uid);
    FlowIdTag tag;
    ASSERT_TRUE(packet->PeekPacketTag(tag));
    EXPECT_EQ(tag.GetFlowId(), 5U);
    ByteTagIterator tags = packet->GetByteTagIterator();
    ASSERT_TRUE(tags.HasNext());
    const auto item = tags.Next();
    item.GetTag(tag);
    EXPECT_EQ(std::tuple(tag.GetFlowId(), item.GetStart(), item.GetEnd()), std::tuple(6U, 3U, 8U));
    EXPECT_FALSE(tags.HasNext());
}

TEST(ErrorModel, ReportsEachChangedWordAndTakesAnotherPolarity)
{
    const auto model = MakeModel();
    model->SetAttribute("Polarity", StringValue("one-to-zero"));
    WordLog log;
    model->TraceConnectWithoutContext("WordChanged", MakeCallback(&WordLog::Add, &log));
    const Bytes bytes = {0x00, 0x02, 0x80, 0x03};
    model->IsCorrupt(Create<Packet>(bytes.data(), bytes.size()));
    EXPECT_THAT(log.words, testing::ElementsAre(testing::Pair(0x8003, 0x0002)));
}

TEST(ErrorModel, ReportsEveryWordForStatistics)
{
    std::vector<double> p(8);
    p[0] = 0.01;
    const auto model = MakeModel(MakeTable({}, p));
    model->AssignStreams(0);
    VdbStatistics statistics;
    model->TraceConnectWithoutContext("Word", MakeCallback(&VdbStatistics::Add, &statistics));
    for (int packet = 0; packet < 5000; ++packet)
    {
        CorruptZeros(model, 4); // Most have no error at all.
    }
    EXPECT_EQ(statistics.GetWords(), 20000U);
    EXPECT_EQ(model->GetWords(), 20000U);
    EXPECT_NEAR(20000 * statistics.GetTail(0), 200, GetCountTolerance(200));
    EXPECT_TRUE(statistics.Holds(VdbBound::Parse("steps:0=0.01")));
}

TEST(ErrorModel, ItsLossModelActsEvenWhileItIsDisabled)
{
    const auto loss = CreateObject<ReceiveListErrorModel>();
    loss->SetList({0});
    const auto model = MakeModel();
    model->SetAttribute("LossModel", PointerValue(loss));
    model->Disable();
    EXPECT_TRUE(model->IsCorrupt(Create<Packet>(2)));
    EXPECT_FALSE(model->IsCorrupt(Create<Packet>(2)));
}

TEST(ErrorModel, ABadAttributeIsRefusedWithItsCause)
{
    EXPECT_DEATH(CreateObjectWithAttributes<VdbErrorModel>("Polarity", StringValue("up")), "up");
    const WarningLog warnings;
    const auto model = MakeModel();
    model->SetAttribute("Polarity", StringValue("zero-to-one"));
    EXPECT_FALSE(model->SetAttributeFailSafe("Polarity", StringValue("sideways")));
    EXPECT_FALSE(model->SetAttributeFailSafe("TableFile", StringValue("no.json")));
    EXPECT_FALSE(model->SetAttributeFailSafe("Port", UintegerValue(65536)));
    EXPECT_THAT(warnings.GetText(), testing::ContainsRegex("sideways(.|\n)*no.json"));
    StringValue polarity;
    model->GetAttribute("Polarity", polarity);
    EXPECT_EQ(polarity.Get(), "zero-to-one");
    EXPECT_EQ(CorruptZeros(model, 2), (Bytes{0x80, 1}));
}

TEST(ErrorModel, DrawsFromTheRunAndTheStream)
{
    const auto draw = [](uint64_t run, int64_t stream) {
        RngSeedManager::SetRun(run);
        const auto model = MakeModel(MakeTable({}, std::vector<double>(8, 0.5)));
        model->AssignStreams(stream);
        return CorruptZeros(model, 32);
    };
    EXPECT_EQ(draw(1, 5), draw(1, 5));
    EXPECT_NE(draw(1, 5), draw(2, 5));
    EXPECT_NE(draw(1, 5), draw(1, 6));
}

TEST(ErrorModel, LoadsItsTableFromAFile)
{
    const ScratchFolder folder;
    MakeCertainTable().Save(folder.GetPath("t.json"));
    const auto model = CreateObject<VdbErrorModel>();
    model->SetAttribute("TableFile", StringValue(folder.GetPath("t.json")));
    EXPECT_EQ(CorruptZeros(model, 2), (Bytes{0x80, 1}));
    EXPECT_DEATH(CreateObjectWithAttributes<VdbErrorModel>("TableFile",
                                                           StringValue(folder.GetPath("no.json"))),
                 "TableFile: .*no.json");
}

TEST(ErrorModel, RefusesADitheredTable)
{
    VdbProblem problem;
    problem.draws = VdbDraws::DITHERED;
    const VdbTable table(problem, std::vector<VdbStep>{{3, 1}});
    EXPECT_THAT([&] { MakeModel(table); }, FailsWith("VdbTrafficHelper::SetTable()"));
}

TEST(ErrorModel, LeavesLinkHeadersAlone)
{
    ExpectOnlyWordsChangeOnEveryLink();
}

TEST(ErrorModelDeathTest, LeavesLinkHeadersAloneWithChecksumsAndMetadata)
{
    // Metadata must be switched on before a process makes its first packet.
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_EXIT(
        {
            GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
            Packet::EnableChecking();
            ExpectOnlyWordsChangeOnEveryLink();
            const auto packet = Create<Packet>(4);
            const auto copy = packet->Copy();
            MakeModel()->IsCorrupt(packet);
            EXPECT_EQ(packet->ToString(), "Payload (size=4)");
            EXPECT_EQ(packet->GetUid(), copy->GetUid());
            EXPECT_EQ(GetBytes(packet), (Bytes{0x80, 1, 0x80, 1}));
            EXPECT_EQ(GetBytes(copy), Bytes(4));
            std::_Exit(HasFailure() ? 1 : 0);
        },
        testing::ExitedWithCode(0),
        "");
}

} // namespace ns3::vdb
