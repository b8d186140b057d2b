// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-two-hcr-helper.h"

#include "ns3/boolean.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <array>

namespace ns3
{

TwoHcrHelper::TwoHcrHelper(Radio radio)
    : MultihopHelper(WIFI_STANDARD_80211b)
{
    SetMac("ns3::multihop::TwoHcrMac",
           "Radio",
           StringValue(radio == Radio::DUAL ? "dual" : "half-duplex"));
    SetRates("DsssRate1Mbps", "DsssRate1Mbps");
    SetQueue(400, Seconds(10));
}

void
TwoHcrHelper::SetAttentiveHalfDuplex()
{
    SetMacAttribute("Radio", StringValue("half-duplex-attentive"));
}

void
TwoHcrHelper::SetChannels(uint8_t channels)
{
    SetMacAttribute("Channels", UintegerValue(channels));
}

void
TwoHcrHelper::SetPriority(Priority priority, bool perClassQueue)
{
    constexpr std::array NAMES{"none", "edca", "rts-reverse", "simple"};
    SetMacAttribute("Priority", StringValue(NAMES.at(static_cast<size_t>(priority))));
    SetMacAttribute("PerClassQueue", BooleanValue(perClassQueue));
}

} // namespace ns3
