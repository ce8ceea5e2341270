// SPDX-License-Identifier: GPL-2.0-only

#include "vdb-bound.h"

#include "../base/vdb-text.h"
#include "vdb-bound-form.h"

namespace ns3
{

VdbBound::VdbBound() = default;

VdbBound
VdbBound::Parse(const std::string& spec)
{
    VdbBound bound;
    bound.m_form = vdb::ParseBoundForm(spec);
    return bound;
}

VdbBound
VdbBound::FromFunction(std::function<double(uint64_t)> tail)
{
    if (!tail)
    {
        vdb::Fail("the bound's function is empty");
    }
    VdbBound bound;
    bound.m_form = vdb::MakeFunctionForm(std::move(tail));
    return bound;
}

bool
VdbBound::IsSet() const
{
    return m_form != nullptr;
}

double
VdbBound::operator()(uint64_t distance) const
{
    return vdb::BoundForm::Of(*this).Approximate(distance);
}

std::string
VdbBound::GetSpec(uint32_t bits) const
{
    return IsSet() ? m_form->GetSpec(bits) : "";
}

const vdb::BoundForm&
vdb::BoundForm::Of(const VdbBound& bound)
{
    static const auto none = ParseBoundForm("steps:0=1");
    return bound.IsSet() ? *bound.m_form : *none;
}

} // namespace ns3
