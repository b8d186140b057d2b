// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-shadowing-model.h"

#include "multihop-bridge/src/air.rs.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/uinteger.h"

namespace ns3::multihop
{

NS_OBJECT_ENSURE_REGISTERED(ShadowingModel);

TypeId
ShadowingModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::multihop::ShadowingModel")
            .SetParent<PropagationLossModel>()
            .SetGroupName("Multihop")
            .AddConstructor<ShadowingModel>()
            .AddAttribute("Deviation",
                          "The standard deviation of a pair's gain, in dB.",
                          DoubleValue(4),
                          MakeDoubleAccessor(&ShadowingModel::m_deviation),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("Seed",
                          "What the gains follow from. With 0, that is RngSeed and RngRun.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&ShadowingModel::m_seed),
                          MakeUintegerChecker<uint64_t>());
    return tid;
}

double
ShadowingModel::GetMostGain() const
{
    return m_deviation * ffi::MostShadowing();
}

double
ShadowingModel::DoCalcRxPower(double txPower, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const auto from = a->GetObject<Node>();
    const auto to = b->GetObject<Node>();
    NS_ABORT_MSG_UNLESS(from && to, "ShadowingModel needs mobility models that belong to nodes");
    const uint64_t seed =
        m_seed != 0 ? m_seed : uint64_t{RngSeedManager::GetSeed()} << 32 ^ RngSeedManager::GetRun();
    return txPower + m_deviation * ffi::Shadowing(seed, from->GetId(), to->GetId());
}

int64_t
ShadowingModel::DoAssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3::multihop
