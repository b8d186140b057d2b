// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_TXOP_MIRROR_H
#define MULTIHOP_TXOP_MIRROR_H

#include "multihop-dcf-mac.h"
#include "multihop-ffi.h"

#include "ns3/net-device-queue-interface.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"

namespace ns3::multihop
{

/**
 * The stock Txop of one access category, with its queue. They send nothing, but hold the category's
 * settings, and show in their counts and traces what the Rust MAC does.
 */
class TxopMirror
{
  public:
    /// @return the categories that a MAC has, in Rust's order
    static std::vector<ffi::Category> CategoriesOf(const compat::StockMac& mac);

    static Ptr<Txop> GetTxop(const compat::StockMac& mac, ffi::Category category);

    /// @return the settings of a Txop and its queue
    static ffi::Contention ReadContention(const Txop& txop);

    /// Takes over the flow control of the category's queue.
    TxopMirror(const compat::StockMac& mac, ffi::Category category);

    /// Leaves the queue empty, as ns-3 expects at the end.
    void Close();

    ffi::Category GetCategory() const;
    Txop& GetTxop() const;

    /// @return the settings, if they have changed since the last call
    std::optional<ffi::Contention> TakeChange();

    /// Tells the user if the stock MAC would send this category's packets several at a time.
    void WarnOfBursts(const compat::StockMac& mac);

    /// Stops or wakes the layer above.
    void SetFull(bool isFull);

    void NotifyQueued(Ptr<const WifiMpdu> mpdu);

    /// For a packet that has been sent or dropped, and was queued.
    void NotifyLeft(Ptr<const WifiMpdu> mpdu);

    void NotifyDropped(DropReason reason, Ptr<WifiMpdu> mpdu, bool wasQueued);

  private:
    ffi::Category m_category;
    Ptr<Txop> m_txop;
    Ptr<WifiMacQueue> m_queue;
    Ptr<NetDeviceQueue> m_flowControl;
    ffi::Contention m_contention;
    bool m_isFull{false};
    bool m_hasWarned{false};
};

} // namespace ns3::multihop

#endif
