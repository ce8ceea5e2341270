// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_SOURCE_LOG_H
#define VDB_SOURCE_LOG_H

#include "../codec/vdb-payload.h"
#include "../packet/vdb-layout-tag.h"

#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/vdb-trace.h"

#include <deque>
#include <memory>
#include <optional>
#include <vector>

/// @file
/// The ledger's sending half: what a source truly took and sent, which only a simulator can know.

namespace ns3
{
class VdbSourceApplication;
}

namespace ns3::vdb
{

class Account;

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

} // namespace ns3::vdb

#endif // VDB_SOURCE_LOG_H
