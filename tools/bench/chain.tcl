# scenarios/chain.toml on ns-2's 802.11, with the same distances and rates. Prints kb/s.

Mac/802_11 set dataRate_ 11Mb
Mac/802_11 set basicRate_ 2Mb
Mac/802_11 set RTSThreshold_ 0
# What the default radio receives at 150 m.
Phy/WirelessPhy set RXThresh_ 2.818e-9
Phy/WirelessPhy set CSThresh_ 2.818e-9
Agent/UDP set packetSize_ 2000

set ns [new Simulator]
$ns trace-all [open /dev/null w]
set area [new Topography]
$area load_flatgrid 1100 10
create-god 6
$ns node-config -adhocRouting AODV -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue \
    -ifqLen 50 -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround \
    -phyType Phy/WirelessPhy -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace OFF -routerTrace OFF -macTrace OFF -movementTrace OFF
for {set i 0} {$i < 6} {incr i} {
    set node($i) [$ns node]
    $node($i) set X_ [expr 1 + 100 * $i]
    $node($i) set Y_ 1
}

set udp [new Agent/UDP]
set sink [new Agent/LossMonitor]
$ns attach-agent $node(0) $udp
$ns attach-agent $node(5) $sink
$ns connect $udp $sink
set source [new Application/Traffic/CBR]
$source set packetSize_ 1500
$source set rate_ 6Mb
$source attach-agent $udp
$ns at 0 "$source start"
$ns at 22 {puts "[expr [$sink set npkts_] * 12.0 / 22] kb/s"; exit 0}
$ns run
