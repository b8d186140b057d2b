// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-pruner.h"

#include "../model/multihop-loss-reach.h"
#include "../model/multihop-reach.h"

#include "ns3/multihop-compat.h"
#include "ns3/node.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/wifi-net-device.h"

namespace ns3::multihop
{

namespace stock
{
MULTIHOP_REACH(PhyList, YansWifiChannel::m_phyList);
}

namespace
{

/// @return the power in dBm that a receiver's sensitivity is set against. That is given for 20 MHz.
double
GetPower(const WifiPhy& sender)
{
    const double narrowing = 10 * std::log10(std::min(1.0, sender.GetChannelWidth() / 20.0));
    return sender.GetTxPowerEnd() + sender.GetTxGain() - narrowing;
}

double
GetFloor(const WifiPhy& receiver)
{
    return receiver.GetRxSensitivity() - receiver.GetRxGain();
}

} // namespace

/// A PHY tells its listeners of a frame before it gives that to its channel.
class Pruner::Sender : public compat::PhyListener
{
  public:
    Sender(Pruner& pruner, uint32_t number, Ptr<YansWifiPhy> phy)
        : number(number),
          phy(phy),
          m_pruner(pruner)
    {
    }

    const uint32_t number;
    const Ptr<YansWifiPhy> phy;
    const Ptr<YansWifiChannel> channel{CreateObject<YansWifiChannel>()};
    uint64_t version{0}; ///< That of the index, when the channel was last filled.

  private:
    void NotifyTxStart(Time, double) override
    {
        m_pruner.Refresh(*this);
    }

    // clang-format off
    void NotifyRxStart(Time) override {}
    void NotifyCarrier(Time) override {}
    void NotifySwitchingStart(Time) override {}
    void NotifySleep() override {}
    void NotifyOff() override {}
    void NotifyWakeup() override {}
    void NotifyOn() override {}
    // clang-format on

    Pruner& m_pruner;
};

TypeId
Pruner::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::multihop::Pruner").SetParent<Object>().SetGroupName("Multihop");
    return tid;
}

Pruner::Pruner(const std::vector<Ptr<YansWifiPhy>>& phys, Ptr<PropagationLossModel> loss)
    : m_loss(loss),
      m_index(Create<NeighbourIndex>(loss))
{
    const auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
    for (const auto& phy : phys)
    {
        const auto sender = std::make_shared<Sender>(*this, m_senders.size(), phy);
        sender->channel->SetPropagationLossModel(loss);
        sender->channel->SetPropagationDelayModel(delay);
        phy->SetChannel(sender->channel);
        phy->RegisterListener(compat::AsListener(sender));
        m_senders.push_back(sender);
        m_index->Add(phy->GetDevice()->GetNode()->GetObject<MobilityModel>());
        m_strongest = std::max(m_strongest, GetPower(*phy));
        m_floor = std::min(m_floor, GetFloor(*phy));
    }
}

Pruner::~Pruner() = default;

void
Pruner::DoDispose()
{
    for (const auto& sender : std::exchange(m_senders, {}))
    {
        if (sender->phy->GetState())
        {
            sender->phy->UnregisterListener(compat::AsListener(sender));
        }
    }
    m_index = nullptr;
    Object::DoDispose();
}

void
Pruner::Refresh(Sender& sender)
{
    if (m_index->GetHighest() > m_highest)
    {
        m_highest = m_index->GetHighest();
        m_index->SetReach(FindReach(m_loss, m_strongest, m_floor, m_highest));
    }
    if (const uint64_t version = m_index->Update();
        std::exchange(sender.version, version) == version)
    {
        return;
    }
    auto& receivers = stock::Get<stock::PhyList>(*sender.channel);
    receivers.clear();
    const auto& from = m_index->GetMobility(sender.number);
    // A table has no other neighbours than its links, and would draw a number if it were asked.
    const bool takesAll = !m_index->IsStill() || DynamicCast<LinkTableModel>(m_loss);
    for (const uint32_t near : m_index->GetNear(sender.number))
    {
        const auto& phy = m_senders[near]->phy;
        if (takesAll ||
            m_loss->CalcRxPower(GetPower(*sender.phy), from, m_index->GetMobility(near)) >=
                GetFloor(*phy))
        {
            receivers.push_back(phy);
        }
    }
}

} // namespace ns3::multihop
