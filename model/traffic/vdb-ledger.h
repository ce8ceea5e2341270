// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_LEDGER_H
#define VDB_LEDGER_H

#include "vdb-source-log.h"

#include "ns3/vdb-sink-application.h"

#include <deque>
#include <map>
#include <optional>
#include <vector>

/// @file
/// The ledger's receiving half: which samples a payload has, and how they compare with the truth.

namespace ns3::vdb
{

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

class Ledger;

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

    bool keepsAll{false}; ///< For a sink that gives whole signals

  private:
    /// Knows a payload with no tag by its first sample's number.
    bool OpenByNumber(Payload& payload);
    /// The time, or the largest one if no event is left, as nothing is then on its way.
    Time GetHorizon() const;

    std::deque<Account> m_accounts;
    std::map<uint64_t, Account*> m_byId; ///< Filled late, since a source's id needs its node
    std::vector<SourceLog*> m_forwarders;
    std::optional<Time> m_end;
};

} // namespace ns3::vdb

#endif // VDB_LEDGER_H
