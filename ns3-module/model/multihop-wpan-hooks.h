// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_HOOKS_H
#define MULTIHOP_WPAN_HOOKS_H

// LrWpanMac keeps its trace sources private, and in older releases its callbacks too, yet the
// stock pcap helper and users' scripts connect to them.
//
// Only one source file may include this.

#include "multihop-compat.h"
#include "multihop-reach.h"

#include "ns3/lr-wpan-mac.h"

namespace ns3::multihop::stock
{

using namespace lrwpan;

MULTIHOP_REACH(MacTx, LrWpanMac::m_macTxTrace);
MULTIHOP_REACH(MacTxOk, LrWpanMac::m_macTxOkTrace);
MULTIHOP_REACH(MacTxDrop, LrWpanMac::m_macTxDropTrace);
MULTIHOP_REACH(MacRx, LrWpanMac::m_macRxTrace);
MULTIHOP_REACH(Sniffer, LrWpanMac::m_snifferTrace);
MULTIHOP_REACH(PromiscSniffer, LrWpanMac::m_promiscSnifferTrace);
MULTIHOP_REACH(DataConfirm, LrWpanMac::m_mcpsDataConfirmCallback);
MULTIHOP_REACH(DataIndication, LrWpanMac::m_mcpsDataIndicationCallback);
MULTIHOP_REACH(SyncLossIndication, LrWpanMac::m_mlmeSyncLossIndicationCallback);

} // namespace ns3::multihop::stock

#endif
