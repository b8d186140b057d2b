// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-htc-helper.h"

#include "../model/multihop-fast-wpan-port.h"
#include "multihop-bridge/src/wpan.rs.h"

#include "ns3/double.h"
#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/multihop-wpan-overlap-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/trace-helper.h"

#include <map>
#include <set>

namespace ns3
{

using namespace multihop;

namespace
{

/// The PHY's default.
constexpr uint32_t CHANNEL = 11;
/// Short addresses end here.
constexpr uint32_t MAX_NODES = 0xfffe;

std::shared_ptr<const ffi::WpanOracle>
CreateOracle(const NodeContainer& nodes, double range, bool byDistance)
{
    std::vector<double> positions;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto mobility = nodes.Get(i)->GetObject<MobilityModel>();
        NS_ABORT_MSG_UNLESS(mobility,
                            "Give the nodes their positions before MultihopHtcHelper::Install()");
        const Vector at = mobility->GetPosition();
        positions.insert(positions.end(), {at.x, at.y, at.z});
    }
    const auto owner = std::make_shared<rust::Box<ffi::WpanOracle>>(
        ffi::NewWpanOracle({positions.data(), positions.size()}, range, byDistance));
    return {owner, &**owner};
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

/// Tells each PHY's overlap model of its neighbours' frames, as they enter a channel.
void
ForbidCapture(const std::vector<Ptr<LrWpanPhy>>& phys, const ffi::WpanOracle& oracle)
{
    std::vector<Ptr<WpanOverlapModel>> models;
    std::set<Ptr<SpectrumChannel>> channels;
    for (const auto& phy : phys)
    {
        phy->AggregateObject(models.emplace_back(CreateObject<WpanOverlapModel>()));
        channels.insert(phy->GetChannel());
    }
    const auto listeners = std::make_shared<std::map<const SpectrumPhy*, decltype(models)>>();
    for (size_t i = 0; i < phys.size(); ++i)
    {
        for (const uint16_t neighbour : oracle.Neighbours(i))
        {
            (*listeners)[PeekPointer(phys[i])].push_back(models[neighbour]);
        }
    }
    const auto onFrame =
        Listener<Ptr<SpectrumSignalParameters>>([listeners](Ptr<SpectrumSignalParameters> signal) {
            for (const auto& model : (*listeners)[PeekPointer(signal->txPhy)])
            {
                model->Hear(signal->duration);
            }
        });
    for (const auto& channel : channels)
    {
        channel->TraceConnectWithoutContext("TxSigParams", onFrame);
    }
}

} // namespace

MultihopHtcHelper::MultihopHtcHelper(double range, Rings rings)
    : m_range(range),
      m_rings(rings),
      m_mac("ns3::multihop::HtcMac")
{
    NS_ABORT_MSG_UNLESS(range > 0, "The range must be above zero");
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

NetDeviceContainer
MultihopHtcHelper::Install(const NodeContainer& nodes) const
{
    NS_ABORT_MSG_IF(nodes.GetN() > MAX_NODES,
                    "Short addresses serve only " << MAX_NODES << " nodes");
    const auto oracle = CreateOracle(nodes, m_range, m_rings == Rings::BY_DISTANCE);
    const Ptr<PropagationLossModel> disc =
        CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(m_range));
    const auto shared = CreateChannel(m_loss ? m_loss : disc);
    Ptr<PropagationDelayModel> delay;
    if (m_loss)
    {
        delay = CreateObject<ConstantSpeedPropagationDelayModel>();
        shared->SetPropagationDelayModel(delay);
    }
    std::shared_ptr<FastWpanChannel> fast;
    if (m_isFast)
    {
        const auto medium = Create<FastMedium>(m_loss ? m_loss : disc, delay);
        fast.reset(new FastWpanChannel{medium, m_txPower, !m_capture});
    }

    NetDeviceContainer devices;
    std::vector<Ptr<LrWpanPhy>> phys;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto mac = m_mac.Create<WpanMac>();
        mac->SetShortAddress(ToShortAddress(i));
        mac->SetPanId(0);
        mac->SetOracle(oracle);
        mac->SetFastChannel(fast);
        const auto device = CreateObject<LrWpanNetDevice>();
        device->SetMac(mac);
        // The newer releases leave these to the device's constructor.
        mac->SetPhy(device->GetPhy());
        mac->SetCsmaCa(device->GetCsmaCa());
        device->GetCsmaCa()->SetMac(mac);
        device->SetChannel(shared);
        nodes.Get(i)->AddDevice(device);
        devices.Add(device);

        const auto phy = phys.emplace_back(device->GetPhy());
        phy->SetMobility(nodes.Get(i)->GetObject<MobilityModel>());
        phy->SetTxPowerSpectralDensity(
            LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(m_txPower, CHANNEL));
    }
    if (m_isFast)
    {
        return devices;
    }
    for (uint32_t i = 0; m_prune && !m_loss && i < nodes.GetN(); ++i)
    {
        const auto own = CreateChannel(disc);
        for (const uint16_t neighbour : oracle->Neighbours(i))
        {
            own->AddRx(phys[neighbour]);
        }
        phys[i]->SetChannel(own);
    }
    if (!m_capture)
    {
        ForbidCapture(phys, *oracle);
    }
    return devices;
}

void
MultihopHtcHelper::EnablePcap(const std::string& file, Ptr<NetDevice> device)
{
    PcapHelper pcap;
    pcap.HookDefaultSink(WpanMac::Of(device),
                         "PromiscSniffer",
                         pcap.CreateFile(file, std::ios::out, PcapHelper::DLT_IEEE802_15_4));
}

int64_t
MultihopHtcHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t next = stream;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto mac = WpanMac::Of(devices.Get(i));
        mac->SetStream(next++);
        next += mac->GetPhy()->AssignStreams(next);
    }
    return next - stream;
}

} // namespace ns3
