// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-loss-reach.h"

#include "multihop-shadowing-model.h"
#include "multihop-step-loss-model.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"

#include <cmath>
#include <set>

namespace ns3::multihop
{

namespace
{

/// A little more than the distance that is found leaves room for rounding.
constexpr double MARGIN = 1.001;

/// In dB. Nakagami fading has no largest gain, but passes this for under one frame in 500. What is
/// then left out is a frame whose mean power is that far below what any receiver notices.
constexpr double MOST_FADING_GAIN = 10;

/// @return whether the model draws no random numbers, and loses no less over a longer distance
bool
FollowsDistance(const PropagationLossModel& model)
{
    static const std::set<TypeId> known{FriisPropagationLossModel::GetTypeId(),
                                        TwoRayGroundPropagationLossModel::GetTypeId(),
                                        LogDistancePropagationLossModel::GetTypeId(),
                                        ThreeLogDistancePropagationLossModel::GetTypeId(),
                                        RangePropagationLossModel::GetTypeId(),
                                        StepLossModel::GetTypeId()};
    return known.count(model.GetInstanceTypeId()) > 0;
}

/// @return the most that a model and those after it add to a signal, in dB
double
GetMostGain(Ptr<PropagationLossModel> loss)
{
    if (!loss)
    {
        return 0;
    }
    const auto shadowing = DynamicCast<ShadowingModel>(loss);
    const double own = shadowing                                         ? shadowing->GetMostGain()
                       : DynamicCast<NakagamiPropagationLossModel>(loss) ? MOST_FADING_GAIN
                                                                         : INFINITY;
    return own + GetMostGain(loss->GetNext());
}

/// @return the range of a RangePropagationLossModel in the chain, or infinity
double
FindCutOff(Ptr<PropagationLossModel> loss)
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

/// FindReach() for a chain whose models all follow the distance.
double
Bisect(Ptr<PropagationLossModel> loss, double txPower, double floor, double height)
{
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

} // namespace

bool
IsFixed(Ptr<PropagationLossModel> loss)
{
    return !loss || ((FollowsDistance(*loss) || DynamicCast<ShadowingModel>(loss)) &&
                     IsFixed(loss->GetNext()));
}

bool
DrawsForEveryPair(Ptr<PropagationLossModel> loss)
{
    return loss &&
           (DynamicCast<NakagamiPropagationLossModel>(loss) ||
            DynamicCast<RandomPropagationLossModel>(loss) || DrawsForEveryPair(loss->GetNext()));
}

double
FindReach(Ptr<PropagationLossModel> loss, double txPower, double floor, double height)
{
    Ptr<PropagationLossModel> last;
    auto rest = loss;
    for (; rest && FollowsDistance(*rest); rest = rest->GetNext())
    {
        last = rest;
    }
    const double gain = GetMostGain(rest);
    if (!last || std::isinf(gain))
    {
        return FindCutOff(loss);
    }
    // A model can be asked only together with all that follow it.
    last->SetNext(nullptr);
    const double reach = Bisect(loss, txPower + gain, floor, height);
    last->SetNext(rest);
    return reach;
}

} // namespace ns3::multihop
