# The thesis's chain in ns-2.35, under its AODV.
#
#     ns ns2.tcl SEED HOPS SECONDS NODE:KBPS:START[:RAMP]...
#
# With RAMP, a flow reaches its rate in ten equal steps over so many seconds.
# For each flow it prints the packets that arrived in each quarter of the run.

set flows [lassign $argv seed hops seconds]
$defaultRNG seed $seed

Mac/802_11 set dataRate_ 11Mb
Mac/802_11 set basicRate_ 1Mb
Mac/802_11 set RTSThreshold_ 0
# What the default radio receives at 45 m and at 90 m.
Phy/WirelessPhy set RXThresh_ 9.494e-8
Phy/WirelessPhy set CSThresh_ 2.175e-8
Agent/UDP set packetSize_ 2000

set ns [new Simulator]
$ns trace-all [open /dev/null w]
set area [new Topography]
$area load_flatgrid 1000 10
create-god [expr {$hops + 1}]
$ns node-config -adhocRouting AODV -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue \
    -ifqLen 50 -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround \
    -phyType Phy/WirelessPhy -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace OFF -routerTrace OFF -macTrace OFF -movementTrace OFF
for {set i 0} {$i <= $hops} {incr i} {
    set node($i) [$ns node]
    $node($i) set X_ [expr {1 + 40 * $i}]
    $node($i) set Y_ 1
}

foreach flow $flows {
    lassign [split $flow :] from kbps start ramp
    set udp [new Agent/UDP]
    set sink($from) [new Agent/LossMonitor]
    $ns attach-agent $node($from) $udp
    $ns attach-agent $node($hops) $sink($from)
    $ns connect $udp $sink($from)
    set source [new Application/Traffic/CBR]
    $source set packetSize_ 2000
    $source set rate_ ${kbps}kb
    $source attach-agent $udp
    if {$ramp ne ""} {
        for {set step 1} {$step <= 10} {incr step} {
            $ns at [expr {$start + ($step - 1) * $ramp / 10.0}] "$source set rate_ [expr {$kbps * $step / 10.0}]kb"
        }
    }
    $ns at $start "$source start"
}

proc count {} {
    global sink arrived
    foreach from [array names sink] {
        lappend arrived($from) [$sink($from) set npkts_]
        $sink($from) set npkts_ 0
    }
}
foreach quarter {1 2 3 4} {$ns at [expr {$seconds * $quarter / 4.0}] count}
$ns at $seconds {parray arrived; exit 0}
$ns run
