// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-table.h"

#include "../base/vdb-text.h"
#include "vdb-dither.h"

namespace ns3
{

namespace
{

VdbProblem
MakeBareProblem(const VdbWordFormat& format)
{
    VdbProblem problem;
    problem.format = format;
    return problem;
}

} // namespace

bool
VdbStep::operator==(const VdbStep& other) const
{
    return step == other.step && share == other.share;
}

VdbTable::VdbTable(const VdbWordFormat& format, std::vector<double> p)
    : VdbTable(MakeBareProblem(format), std::move(p))
{
}

VdbTable::VdbTable(VdbProblem problem, std::vector<double> p, std::optional<VdbProof> proof)
    : m_problem(std::make_shared<const VdbProblem>(std::move(problem))),
      m_p(std::move(p)),
      m_proof(proof)
{
    if (m_problem->draws == VdbDraws::DITHERED)
    {
        vdb::Fail("dithered draws need steps, but the table has a probability for each bit");
    }
    if (m_p.size() != GetFormat().GetBits())
    {
        vdb::Fail("the table has ",
                  m_p.size(),
                  " probabilities, but the word has ",
                  GetFormat().GetBits(),
                  " bits");
    }
    for (size_t bit = 0; bit < m_p.size(); ++bit)
    {
        if (!(m_p[bit] >= 0 && m_p[bit] <= 1))
        {
            vdb::Fail("p[",
                      bit,
                      "] is ",
                      vdb::FormatExact(m_p[bit]),
                      ", but a probability is from 0 to 1");
        }
        if (m_problem->draws == VdbDraws::NESTED && bit > 0 && m_p[bit] > m_p[bit - 1])
        {
            vdb::Fail("p[",
                      bit,
                      "] is above p[",
                      bit - 1,
                      "], but nested draws cut the lowest bits, so p cannot rise");
        }
        m_p[bit] += 0.0; // Turns -0 into 0.
    }
    m_problem->Validate();
}

template <typename>
VdbTable::VdbTable(VdbProblem problem, std::vector<VdbStep> steps, std::optional<VdbProof> proof)
    : m_problem(std::make_shared<const VdbProblem>(std::move(problem))),
      m_steps(vdb::RoundToNumbers(std::move(steps), GetFormat())),
      m_proof(proof)
{
    if (m_problem->draws != VdbDraws::DITHERED)
    {
        vdb::Fail("the table has steps, which need dithered draws");
    }
    m_problem->Validate();
}

template VdbTable::VdbTable(VdbProblem, std::vector<VdbStep>, std::optional<VdbProof>);

VdbTable
VdbTable::WithProblem(VdbProblem problem, std::optional<VdbProof> proof) const
{
    return m_steps.empty() ? VdbTable(std::move(problem), m_p, proof)
                           : VdbTable(std::move(problem), m_steps, proof);
}

const std::vector<double>&
VdbTable::GetProbabilities() const
{
    if (!m_steps.empty())
    {
        vdb::Fail("a dithered table acts only on payloads: it has steps, and no probability for "
                  "each bit. This needs independent or nested draws");
    }
    return m_p;
}

const std::vector<VdbStep>&
VdbTable::GetSteps() const
{
    return m_steps;
}

const VdbWordFormat&
VdbTable::GetFormat() const
{
    return m_problem->format;
}

const VdbProblem&
VdbTable::GetProblem() const
{
    return *m_problem;
}

const std::optional<VdbProof>&
VdbTable::GetProof() const
{
    return m_proof;
}

} // namespace ns3
