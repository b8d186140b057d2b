// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-loss-reach.h"

#include "multihop-step-loss-model.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"

#include <cmath>
#include <set>

namespace ns3::multihop
{

bool
IsFixed(Ptr<PropagationLossModel> loss)
{
    static const std::set<TypeId> fixed{FriisPropagationLossModel::GetTypeId(),
                                        TwoRayGroundPropagationLossModel::GetTypeId(),
                                        LogDistancePropagationLossModel::GetTypeId(),
                                        ThreeLogDistancePropagationLossModel::GetTypeId(),
                                        RangePropagationLossModel::GetTypeId(),
                                        StepLossModel::GetTypeId()};
    return !loss || (fixed.count(loss->GetInstanceTypeId()) > 0 && IsFixed(loss->GetNext()));
}

double
FindReach(Ptr<PropagationLossModel> loss, double txPower, double floor, double height)
{
    // A little more than the distance that is found leaves room for rounding.
    constexpr double MARGIN = 1.001;
    if (!IsFixed(loss))
    {
        double reach = INFINITY;
        for (auto model = loss; model; model = model->GetNext())
        {
            if (DoubleValue range; DynamicCast<RangePropagationLossModel>(model))
            {
                model->GetAttribute("MaxRange", range);
                reach = std::min(reach, MARGIN * range.Get());
            }
        }
        return reach;
    }
    const auto from = CreateObject<ConstantPositionMobilityModel>();
    const auto to = CreateObject<ConstantPositionMobilityModel>();
    from->SetPosition({0, 0, height});
    const auto reaches = [&](double distance) {
        to->SetPosition({distance, 0, height});
        return loss->CalcRxPower(txPower, from, to) >= floor;
    };
    double near = 1e-3;
    double far = 1e8;
    if (reaches(far))
    {
        return INFINITY;
    }
    while (far > MARGIN * near)
    {
        const double middle = std::sqrt(near * far);
        (reaches(middle) ? near : far) = middle;
    }
    return MARGIN * far;
}

} // namespace ns3::multihop
