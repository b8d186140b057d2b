// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-htc-helper.h"

#include "../model/multihop-fast-wpan-port.h"
#include "multihop-bridge/src/wpan.rs.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/multihop-wpan-forwarder.h"
#include "ns3/multihop-wpan-overlap-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/trace-helper.h"

#include <algorithm>
#include <map>
#include <set>

namespace ns3
{

using namespace multihop;

namespace
{

/// The PHY's default.
constexpr uint32_t CHANNEL = 11;
/// The short addresses from here on are those of groups.
constexpr uint32_t FIRST_GROUP = 0x8000;

using Oracle = std::shared_ptr<const ffi::WpanOracle>;
/// For each node, the places of those that its frames reach.
using Listeners = std::vector<std::vector<uint16_t>>;

Oracle
Share(rust::Box<ffi::WpanOracle> oracle)
{
    const auto owner = std::make_shared<rust::Box<ffi::WpanOracle>>(std::move(oracle));
    return {owner, &**owner};
}

Ptr<MobilityModel>
GetMobility(Ptr<Node> node)
{
    const auto mobility = node->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(mobility,
                        "Give the nodes their positions before MultihopHtcHelper::Install()");
    return mobility;
}

Ptr<SpectrumChannel>
CreateChannel(Ptr<PropagationLossModel> loss)
{
    // Beyond its range, RangePropagationLossModel gives a loss of 1000 dB.
    const auto channel =
        CreateObjectWithAttributes<SingleModelSpectrumChannel>("MaxLossDb", DoubleValue(900));
    channel->AddPropagationLossModel(loss);
    return channel;
}

/**
 * Tells each PHY's overlap model of the frames that reach it, as they enter a channel.
 * @param range if the nodes may move, how far a frame reaches. The listeners are then ignored.
 */
void
ForbidCapture(const std::vector<Ptr<LrWpanPhy>>& phys,
              const Listeners& listeners,
              std::optional<double> range)
{
    // The channels hold the callback, and the PHYs hold the channels.
    std::vector<std::pair<MobilityModel*, WpanOverlapModel*>> all;
    std::map<const SpectrumPhy*, size_t> places;
    std::set<Ptr<SpectrumChannel>> channels;
    for (const auto& phy : phys)
    {
        const auto model = CreateObject<WpanOverlapModel>();
        phy->AggregateObject(model);
        places[PeekPointer(phy)] = all.size();
        all.emplace_back(PeekPointer(phy->GetMobility()), PeekPointer(model));
        channels.insert(phy->GetChannel());
    }
    const auto onFrame = Listener<Ptr<SpectrumSignalParameters>>(
        [all, places, listeners, range](Ptr<SpectrumSignalParameters> signal) {
            const auto sender = places.find(PeekPointer(signal->txPhy));
            if (sender == places.end())
            {
                return;
            }
            if (!range)
            {
                for (const uint16_t listener : listeners[sender->second])
                {
                    all[listener].second->Hear(signal->duration);
                }
                return;
            }
            const Ptr<MobilityModel> from = all[sender->second].first;
            for (const auto& [mobility, model] : all)
            {
                if (from != mobility && mobility->GetDistanceFrom(from) <= *range)
                {
                    model->Hear(signal->duration);
                }
            }
        });
    for (const auto& channel : channels)
    {
        channel->TraceConnectWithoutContext("TxSigParams", onFrame);
    }
}

} // namespace

struct MultihopHtcHelper::Reach
{
    Oracle oracle;
    Listeners listeners;            ///< At the start.
    Ptr<PropagationLossModel> loss; ///< It lets frames reach the listeners, at equal power.
    /// The sender, the receiver and the delivery ratio of each link that loses frames.
    std::vector<std::tuple<uint16_t, uint16_t, double>> lossy;
    bool mayMove{false};
};

MultihopHtcHelper::MultihopHtcHelper(double range, Rings rings)
    : m_range(range),
      m_rings(rings),
      m_mac("ns3::multihop::HtcMac")
{
    NS_ABORT_MSG_UNLESS(range > 0, "The range must be above zero");
}

void
MultihopHtcHelper::SetStockMac(uint32_t queueLimit)
{
    m_stockQueue = queueLimit;
}

void
MultihopHtcHelper::SetSinkAddress(uint16_t address)
{
    m_sink = address;
}

void
MultihopHtcHelper::SetLinks(Ptr<const LinkTableModel> links)
{
    m_links = links;
}

void
MultihopHtcHelper::SetPacketErrorRate(double rate)
{
    m_errorRate = rate;
}

void
MultihopHtcHelper::SetCapture(bool capture)
{
    m_capture = capture;
}

void
MultihopHtcHelper::SetLoss(Ptr<PropagationLossModel> loss, double txPower)
{
    m_loss = loss;
    m_txPower = txPower;
}

void
MultihopHtcHelper::SetPrune(bool prune)
{
    m_prune = prune;
}

void
MultihopHtcHelper::SetFast(bool fast)
{
    m_isFast = fast;
}

MultihopHtcHelper::Reach
MultihopHtcHelper::FindReach(const NodeContainer& nodes) const
{
    Reach reach;
    reach.listeners.resize(nodes.GetN());
    std::vector<Ptr<MobilityModel>> models;
    std::transform(nodes.Begin(), nodes.End(), std::back_inserter(models), GetMobility);
    if (!m_links)
    {
        std::vector<double> positions;
        for (const auto& model : models)
        {
            const Vector at = model->GetPosition();
            positions.insert(positions.end(), {at.x, at.y, at.z});
            reach.mayMove |= !DynamicCast<ConstantPositionMobilityModel>(model);
        }
        reach.oracle = Share(ffi::NewWpanOracle({positions.data(), positions.size()},
                                                m_range,
                                                m_rings == Rings::BY_DISTANCE));
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            const auto neighbours = reach.oracle->Neighbours(i);
            reach.listeners[i].assign(neighbours.begin(), neighbours.end());
        }
        reach.loss =
            CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(m_range));
        return reach;
    }
    // No power makes this PHY sense a frame that it cannot decode, so the radios draw the losses.
    const auto lossless = CreateObject<LinkTableModel>();
    std::map<const MobilityModel*, uint16_t> places;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        places[PeekPointer(models[i])] = i;
    }
    std::vector<uint16_t> ends;
    for (uint16_t from = 0; from < nodes.GetN(); ++from)
    {
        for (const auto& [model, delivery] : m_links->GetListeners(*models[from]))
        {
            const auto to = places.find(model);
            if (to == places.end() || delivery == 0)
            {
                continue;
            }
            lossless->AddLink(models[from], models[to->second], 1);
            reach.listeners[from].push_back(to->second);
            ends.insert(ends.end(), {from, to->second});
            if (delivery < 1)
            {
                reach.lossy.emplace_back(from, to->second, delivery);
            }
        }
        std::sort(reach.listeners[from].begin(), reach.listeners[from].end());
    }
    reach.oracle = Share(ffi::NewWpanOracleOfLinks(nodes.GetN(), {ends.data(), ends.size()}));
    reach.loss = lossless;
    return reach;
}

NetDeviceContainer
MultihopHtcHelper::Install(const NodeContainer& nodes) const
{
    NS_ABORT_MSG_IF(m_sink + nodes.GetN() > FIRST_GROUP,
                    "The short addresses of nodes must be below " << FIRST_GROUP);
    NS_ABORT_MSG_IF(m_links && m_loss, "Give either SetLinks() or SetLoss()");
    NS_ABORT_MSG_IF(m_stockQueue && m_isFast, "The fast radio does not serve the stock MAC");
    const Reach reach = FindReach(nodes);
    const auto shared = CreateChannel(m_loss ? m_loss : reach.loss);
    Ptr<PropagationDelayModel> delay;
    if (m_loss)
    {
        delay = CreateObject<ConstantSpeedPropagationDelayModel>();
        shared->SetPropagationDelayModel(delay);
    }
    std::shared_ptr<FastWpanChannel> fast;
    if (m_isFast)
    {
        const auto medium = Create<FastMedium>(m_loss ? m_loss : reach.loss, delay);
        fast.reset(new FastWpanChannel{medium, m_txPower, !m_capture});
    }

    NetDeviceContainer devices;
    std::vector<Ptr<LrWpanPhy>> phys;
    const auto peers = std::make_shared<WpanForwarder::Peers>();
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto mac = m_stockQueue ? nullptr : m_mac.Create<WpanMac>();
        const auto device = CreateObject<LrWpanNetDevice>();
        if (mac)
        {
            mac->SetOracle(reach.oracle);
            mac->SetSinkAddress(m_sink);
            mac->SetFastChannel(fast);
            device->SetMac(mac);
            // The newer releases leave these to the device's constructor.
            mac->SetPhy(device->GetPhy());
            mac->SetCsmaCa(device->GetCsmaCa());
            device->GetCsmaCa()->SetMac(mac);
        }
        device->GetMac()->SetShortAddress(ToShortAddress(m_sink + i));
        device->GetMac()->SetPanId(0);
        device->SetChannel(shared);
        nodes.Get(i)->AddDevice(device);
        devices.Add(device);

        const auto phy = phys.emplace_back(device->GetPhy());
        phy->SetMobility(nodes.Get(i)->GetObject<MobilityModel>());
        phy->SetTxPowerSpectralDensity(
            LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(m_txPower, CHANNEL));
        WpanRadio::Of(phy)->SetPlace(i);
        WpanRadio::Of(phy)->SetDataErrorRate(m_errorRate);
        if (m_stockQueue)
        {
            WpanForwarder::Role role{{}, {}, *m_stockQueue, peers};
            if (const int ring = reach.oracle->RingOf(i); ring >= 0)
            {
                role.ring = ring;
            }
            for (const uint16_t relay : reach.oracle->Inward(i))
            {
                role.inward.push_back(ToShortAddress(m_sink + relay));
            }
            WpanForwarder::Install(device, std::move(role));
        }
    }
    for (const auto& [from, to, delivery] : reach.lossy)
    {
        WpanRadio::Of(phys[to])->SetDelivery(from, delivery);
    }
    if (m_isFast)
    {
        return devices;
    }
    for (uint32_t i = 0; m_prune && !m_loss && !reach.mayMove && i < nodes.GetN(); ++i)
    {
        const auto own = CreateChannel(reach.loss);
        for (const uint16_t listener : reach.listeners[i])
        {
            own->AddRx(phys[listener]);
        }
        phys[i]->SetChannel(own);
    }
    if (!m_capture)
    {
        ForbidCapture(phys, reach.listeners, reach.mayMove ? std::optional(m_range) : std::nullopt);
    }
    return devices;
}

void
MultihopHtcHelper::EnablePcap(const std::string& file, Ptr<NetDevice> device)
{
    PcapHelper pcap;
    pcap.HookDefaultSink(DynamicCast<LrWpanNetDevice>(device)->GetMac(),
                         "PromiscSniffer",
                         pcap.CreateFile(file, std::ios::out, PcapHelper::DLT_IEEE802_15_4));
}

int64_t
MultihopHtcHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t next = stream;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = DynamicCast<LrWpanNetDevice>(devices.Get(i));
        if (const auto mac = WpanMac::Of(device))
        {
            mac->SetStream(next++);
        }
        else
        {
            device->GetObject<WpanForwarder>()->SetStream(next++);
            next += device->GetCsmaCa()->AssignStreams(next);
        }
        next += device->GetPhy()->AssignStreams(next);
        next += WpanRadio::Of(device->GetPhy())->AssignStreams(next);
    }
    return next - stream;
}

} // namespace ns3
