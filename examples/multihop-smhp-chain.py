# SPDX-License-Identifier: GPL-2.0-or-later
"""One saturated UDP flow crosses an 802.11b chain: multihop-smhp-chain.cc, in ns-3's bindings."""

import argparse

import multihop

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--hops", type=int, default=5, help="length of the chain")
parser.add_argument("--mac", default="ns3::multihop::SmhpMac", help="TypeId of the MAC")
parser.add_argument("--seconds", type=float, default=5, help="simulated time")
args = parser.parse_args()

ns = multihop.ns3()

nodes = ns.NodeContainer()
nodes.Create(args.hops + 1)
mobility = ns.MobilityHelper()
mobility.SetPositionAllocator("ns3::GridPositionAllocator", "GridWidth", ns.UintegerValue(1))
mobility.Install(nodes)  # A line of nodes, one metre apart.

radio = ns.MultihopRadioHelper(ns.MultihopRadioHelper.Range(1.5))
wifi = ns.MultihopHelper(ns.WIFI_STANDARD_80211b)
wifi.SetMac(args.mac)
wifi.SetRates("DsssRate11Mbps", "DsssRate2Mbps")
wifi.SetRtsCts(True)
devices = wifi.Install(radio, nodes)
ns.MultihopHelper.AssignStreams(devices, 0)

ns.InternetStackHelper().Install(nodes)
addresses = ns.Ipv4AddressHelper(ns.Ipv4Address("10.0.0.0"), ns.Ipv4Mask("/16")).Assign(devices)
ns.MultihopIpv4Helper.Prepare(devices)
ns.MultihopIpv4Helper.ConnectPath(devices)

destination = ns.InetSocketAddress(addresses.GetAddress(args.hops), 9).ConvertTo()
source = ns.OnOffHelper("ns3::UdpSocketFactory", destination)
source.SetConstantRate(ns.DataRate("6Mbps"), 1500)
source.Install(nodes.Get(0))
sink = ns.PacketSinkHelper("ns3::UdpSocketFactory", destination).Install(nodes.Get(args.hops))

ns.Simulator.Stop(ns.Seconds(args.seconds))
ns.Simulator.Run()
bits = 8 * sink.Get(0).GetObject[ns.PacketSink]().GetTotalRx()
print(f"{args.mac}, {args.hops} hops: {bits / args.seconds / 1e3:g} kb/s")
ns.Simulator.Destroy()
