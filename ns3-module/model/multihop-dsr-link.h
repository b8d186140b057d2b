// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_DSR_LINK_H
#define MULTIHOP_DSR_LINK_H

#include "multihop-bridge/src/dsr.rs.h"
#include "multihop-dcf-mac.h"
#include "multihop-eviction-watch.h"

#include "ns3/event-id.h"
#include "ns3/ipv4-header.h"
#include "ns3/wifi-net-device.h"

#include <deque>
#include <list>
#include <unordered_map>

namespace ns3::multihop
{

/// Ties the Rust DSR to one Wi-Fi device: its packets go out, and the MAC's notices and
/// measurements go in. It needs no ARP, since DSR sends only to nodes that it has heard.
class DsrLink
{
  public:
    /// @param drain called after each notice
    DsrLink(Ptr<WifiNetDevice> device,
            const ffi::DsrNeeds& needs,
            ffi::Dsr& dsr,
            std::function<void()> drain);
    DsrLink(const DsrLink&) = delete;
    ~DsrLink();

    /// Notes the link-layer address of a neighbour.
    void Learn(uint32_t neighbour, const Address& address);

    /// Sends what `action` describes. `ip` has the fields that DSR leaves alone.
    void Send(const ffi::DsrAction& action, Ipv4Header ip, Ptr<const Packet> body);

  private:
    /// One of DSR's own packets, which found the MAC's queue full.
    struct Waiting
    {
        Ptr<Packet> packet;
        Address to;
        uint8_t priority;
    };

    void Connect(bool on);
    void SendWaiting();
    /// A MAC reports a packet's end before it frees that packet's place.
    void SendWaitingSoon();
    void OnAcked(Ptr<const WifiMpdu> mpdu);
    void OnDrop(DropReason reason, Ptr<const WifiMpdu> mpdu);
    void OnStockDrop(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void OnMeasured(const Bandwidth& bandwidth);

    Ptr<WifiNetDevice> m_device;
    Ptr<WifiMac> m_mac;
    Ptr<Object> m_meter;
    ffi::Dsr& m_dsr;
    std::function<void()> m_drain;
    bool m_controlWaits;
    std::deque<Waiting> m_waiting;
    EventId m_retry;
    std::unordered_map<uint32_t, Address> m_neighbours;
    std::list<EvictionWatch> m_evictions;
};

} // namespace ns3::multihop

#endif
