// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LEDGER_H
#define VDB_LEDGER_H

#include "../codec/vdb-payload.h"
#include "../packet/vdb-layout-tag.h"

#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/vdb-sink-application.h"

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <vector>

/// @file
/// What only a simulator can know: what each source truly sent, and how what arrived compares.

namespace ns3::vdb
{

class Account;
class Ledger;

/// Consecutive samples of one first source, which sent them together.
struct SampleRun
{
    uint64_t source; ///< VdbSourceApplication::GetId()
    uint64_t firstIndex;
    uint64_t samples;
    int64_t sentStep; ///< When the first source sent them
};

/// How a source codes its samples from one of them on.
struct Coding
{
    std::shared_ptr<const PayloadCode> code;
    bool isLossless;
    uint64_t firstIndex;
    const VdbSourceApplication* coder;
    uint32_t serial; ///< Among the coder's, from 1
};

struct SentPayload
{
    static constexpr const char* NAME = "ns3::VdbSentTag";

    uint64_t coder;  ///< The source whose coding it has; for plain words, its sender
    uint64_t number; ///< Among its sender's payloads, from 1
    uint32_t serial; ///< Of that coding; 0 for plain words
    uint32_t bytes;
};

/// Says which samples a payload has. As a byte tag it survives segments and fragments.
using SentTag = PlainTag<SentPayload, SampleRun>;

/// On a stream, a coded payload follows its length.
constexpr uint32_t LENGTH_BYTES = 2;

/// Whether this process runs the node. On other MPI ranks, its sources only keep their logs.
bool IsOnThisRank(const Node& node);

/// One source's samples and packets. It keeps of them only what an account has yet to judge.
class SourceLog
{
  public:
    SourceLog(VdbSourceApplication& owner, const VdbSampleLayout& sampleLayout);

    /// Enters the next sample, whose true values are kept unless the traces have them.
    void Take(const std::vector<int64_t>& truth);
    Time GetTime(uint64_t index) const;
    void GetValues(uint64_t index, std::vector<int64_t>& values) const;

    /// Enters a code, for the samples that are taken from now on.
    const Coding& AddCoding(PayloadCode code, bool isLossless);
    /// Enters samples as waiting for the next packet. Its own have no time yet.
    void Wait(const SampleRun& run);
    /// Makes the packet of a payload with the samples that wait, and enters it as sent.
    Ptr<Packet> Seal(std::vector<uint8_t> bytes, const Coding* coding, bool isStream, Time sentAt);

    /// How many of its own samples it sent before a time.
    uint64_t CountSentBefore(const Time& time) const;
    /// When it sent a sample of its own, if it has and still knows.
    std::optional<Time> FindSentTime(uint64_t index) const;

    VdbSourceApplication& source;
    const VdbSampleLayout layout;
    std::vector<VdbTrace> traces; ///< By field; empty if samples are handed to it
    double rateHz{0};             ///< Of the traces
    Time started;                 ///< When their first sample is taken
    uint64_t taken{0};
    uint64_t firstKnown{0};  ///< It has forgotten the samples before this one
    uint64_t wanted{0};      ///< How many it will take in all; 0 if that is not known
    uint32_t firstNumber{0}; ///< Of the first sample, for the codec
    bool isForwarder{false}; ///< It takes no samples, but sends on those of a sink
    std::deque<Coding> codings;
    std::vector<SampleRun> waiting;
    std::vector<SourceLog*> behind; ///< The sources whose samples it may forward
    std::vector<Account*> accounts; ///< One at each sink that expects it

  private:
    /// A packet of its own samples.
    struct Sending
    {
        uint64_t endIndex;
        Time time;
    };

    /// Forgets what no account needs, once it has sent the samples before an index.
    void Forget(uint64_t sentIndex);

    std::deque<int64_t> m_truths;   ///< The time step and then the values of each handed sample
    std::deque<Sending> m_sendings; ///< The first is the last that was forgotten
    SentTag m_tag;
    LayoutTag m_layoutTag;
    bool m_isDistributed{false};
};

/// A payload that has come, and what the ledger makes of it.
struct Payload
{
    std::vector<uint8_t> bytes;
    std::optional<SentTag> tag;
    uint32_t hops{0}; ///< The links with a table that it has crossed

    const Coding* coding{nullptr}; ///< Null for plain words
    uint32_t words{0};             ///< Of a sample
    PayloadCode::Decoded samples{};
    std::vector<SampleRun> runs{}; ///< Empty if no sample in it is awaited
    bool isLast{false};            ///< It ends with the last sample of a first source
};

/// The payload that a datagram is.
Payload ReadDatagram(const Packet& packet);

/// Cuts a stream into payloads.
class StreamReader
{
  public:
    void Add(const Packet& segment);
    std::optional<Payload> Next();

  private:
    std::deque<uint8_t> m_bytes;
    std::deque<SentTag> m_tags;
    uint64_t m_lastNumber{0};
    uint32_t m_hops{0};
};

/// Counts times in bins that are under 1% wide.
class TimeHistogram
{
  public:
    void Add(const Time& time, uint64_t count);
    void Merge(const TimeHistogram& other);
    VdbLatency Summarise() const;

    Time longest;

  private:
    std::vector<uint64_t> m_bins;
    uint64_t m_count{0};
    double m_sumSteps{0};
};

/// What has come to one sink from one source. Gaps are judged once they are too old to be mended.
class Account
{
  public:
    Account(Ledger& owner, SourceLog& sourceLog);
    ~Account();
    Account(const Account&) = delete;
    Account& operator=(const Account&) = delete;

    bool Awaits(uint64_t index) const;
    uint64_t GetFirstAwaited() const;
    /// Enters a sample that is awaited, and gives it its time and its true values.
    void Enter(VdbArrival& sample);
    /// Enters that a packet has brought so many such samples, this long after they were sent.
    void EnterPacket(uint64_t samples, const Time& delay);
    /// Counts as lost what has not come before an index, unless the ledger keeps all.
    void GiveUpBefore(uint64_t index);

    uint64_t CountLost() const;
    /// The deviations in each column, of what came and of what is filled in for the lost samples.
    std::vector<VdbStatistics> Judge(bool isHeld) const;
    /// The values of all that the source has taken, if the ledger keeps all.
    std::vector<int64_t> GetSignal(bool isHeld) const;

    Ledger& ledger;
    SourceLog& log;
    const Ptr<VdbSourceApplication> source; ///< It owns the log
    const uint64_t firstIndex;              ///< The log knew no earlier sample
    uint64_t arrivedSamples{0};
    std::vector<VdbStatistics> arrived; ///< By column
    Time firstDelay;
    TimeHistogram delays;
    TimeHistogram ages;

  private:
    /// Missing samples, and the values that came on either side, if any did.
    struct Gap
    {
        uint64_t first;
        uint64_t end;
        std::vector<int64_t> before;
        std::vector<int64_t> after;
        uint64_t packets; ///< That had come when it opened

        int64_t Fill(uint64_t index, size_t word, bool isHeld) const;
    };

    /// The place of the first open gap that ends after an index.
    size_t FindGap(uint64_t index) const;
    /// The open gaps, and the samples after the last arrival that are overdue.
    std::deque<Gap> ListLosses() const;
    void AddDeviations(const Gap& gap, bool isHeld, std::vector<VdbStatistics>& columns) const;
    void Close(const Gap& gap);

    uint64_t m_next;                     ///< After the last that came or was given up
    std::vector<int64_t> m_last;         ///< The values of the last that came
    std::deque<Gap> m_gaps;              ///< Still open to a late packet
    uint64_t m_packets{0};               ///< That brought samples
    uint64_t m_closedSamples{0};         ///< In closed gaps
    std::vector<VdbStatistics> m_closed; ///< Their deviations, by column
    std::vector<int64_t> m_signal;       ///< By index, if the ledger keeps all
};

/// One sink's accounts.
class Ledger
{
  public:
    /// Opens accounts for a source and for those behind it, here and at the sinks further on.
    void Expect(SourceLog& log);
    /// Makes the sinks that expect a forwarder expect this one's sources too.
    void AddForwarder(SourceLog& forwarder);
    /// Finds a payload's samples. @return false if it is damaged or foreign
    bool Open(Payload& payload);

    /// The account of the source with this id, or null.
    Account* Find(uint64_t id);
    /// The accounts of a first source, of those behind a forwarder, or with null of all.
    std::vector<const Account*> List(const SourceLog* log) const;

    /// Samples of a source that were sent before this time, and have not come, are lost.
    Time GetDeadline(const Account& account) const;
    /// The samples of a source that wait in forwarders, in order.
    std::vector<SampleRun> ListWaiting(const Account& account) const;
    /// Notes how the simulation ended, which it cannot tell once it is destroyed.
    void End();

    bool keepsAll{false};               ///< For a sink that gives whole signals
    std::vector<SourceLog*> forwarders; ///< That send on what comes here

  private:
    /// Knows a payload with no tag by its first sample's number.
    bool OpenByNumber(Payload& payload);
    /// The time, or the largest one if no event is left, as nothing is then on its way.
    Time GetHorizon() const;

    std::deque<Account> m_accounts;
    std::map<uint64_t, Account*> m_byId; ///< Filled late, since a source's id needs its node
    std::optional<Time> m_end;
};

} // namespace ns3::vdb

#endif // VDB_LEDGER_H
