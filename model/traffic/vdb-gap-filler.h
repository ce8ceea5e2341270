// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_GAP_FILLER_H
#define VDB_GAP_FILLER_H

#include <cmath>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

/// @file
/// What a receiver makes of samples that it never got.

namespace ns3::vdb
{

/// The word at `step` of `steps` along a straight line. Halves round up.
inline int64_t
Interpolate(int64_t before, int64_t after, uint64_t step, uint64_t steps)
{
    const double rise = static_cast<double>(after - before) * step / steps;
    return before + static_cast<int64_t>(std::floor(rise + 0.5));
}

/// Makes a whole signal of some of its samples: straight lines between them, and level ends.
class GapFiller
{
  public:
    using Sink = std::function<void(uint64_t index, const std::vector<int64_t>& words)>;

    /// The sink gets each sample once, in order.
    explicit GapFiller(Sink sink)
        : m_sink(std::move(sink))
    {
    }

    /// Takes a sample that arrived, and fills the gap before it. One that comes late is ignored.
    void Add(uint64_t index, const std::vector<int64_t>& words)
    {
        if (index < m_next)
        {
            return;
        }
        const std::vector<int64_t>& before = m_next == 0 ? words : m_last;
        m_between.resize(words.size());
        for (uint64_t missing = m_next; missing < index; ++missing)
        {
            for (size_t i = 0; i < words.size(); ++i)
            {
                m_between[i] =
                    Interpolate(before[i], words[i], missing + 1 - m_next, index + 1 - m_next);
            }
            m_sink(missing, m_between);
        }
        m_sink(index, words);
        m_last = words;
        m_next = index + 1;
    }

    /// Holds the last sample until the signal has so many. If none arrived, the sink gets none.
    void Finish(uint64_t samples)
    {
        for (; m_next > 0 && m_next < samples; ++m_next)
        {
            m_sink(m_next, m_last);
        }
    }

  private:
    Sink m_sink;
    std::vector<int64_t> m_last;
    std::vector<int64_t> m_between;
    uint64_t m_next{0};
};

} // namespace ns3::vdb

#endif // VDB_GAP_FILLER_H
