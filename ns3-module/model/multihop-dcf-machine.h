// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_DCF_MACHINE_H
#define MULTIHOP_DCF_MACHINE_H

#include "multihop-config-reader.h"
#include "multihop-dcf-mac.h"
#include "multihop-manager-link.h"
#include "multihop-txop-mirror.h"

#include "ns3/frame-exchange-manager.h"

namespace ns3::multihop
{

/// A started MAC: the Rust state machine, and all that carries out its actions in ns-3.
class DcfMac::Machine : public SimpleRefCount<Machine>
{
  public:
    /// @param settings what the MAC starts with, which must have no problem
    Machine(DcfMac& mac, const ConfigReader& settings);

    /// Starts to listen to the PHYs.
    void Start();

    /// Lets go of the PHYs. No action is carried out after this.
    void Stop();

    /// Takes a packet whose addresses are filled in.
    void Enqueue(Ptr<WifiMpdu> mpdu);

    /// Tells Rust of a new constant rate before the next attempt does.
    void SetDataMode(WifiMode mode);

    /// @return the packets that have been neither sent nor dropped
    std::vector<Ptr<const WifiMpdu>> GetQueued() const;

    ffi::Mac& GetRust();

  private:
    TxopMirror& GetMirror(ffi::Category category);
    void FollowSettings(TxopMirror& mirror);
    void OnFrame(const Reception& frame);
    void Drain();
    void Perform(const ffi::Action& action);
    void Send(const ffi::Action& action);
    void Deliver(const ffi::Action& action);
    void OnSent(const Pending& packet);
    void OnFailed(uint32_t handle, bool ofRts);
    void OnDropped(const Pending& packet, DropReason reason);
    void UpdateFlowControl(TxopMirror& mirror);

    DcfMac& m_mac;
    Ptr<FrameExchangeManager> m_exchanges; ///< The stock one, which has some of the traces.
    FixedSettings m_fixed;
    RateTable m_rates;
    rust::Box<ffi::Mac> m_dcf;
    ffi::Needs m_needs;
    ManagerLink m_manager;
    std::vector<TxopMirror> m_mirrors;
    std::vector<std::shared_ptr<PhyPort>> m_ports;
    Driver m_driver;
    HandleTable<Pending> m_packets;
    const Reception* m_received{nullptr}; ///< The frame that Rust is handling.
    Ptr<const WifiMpdu> m_request;        ///< The last frame of an attempt, and its rate.
    RateTable::Id m_requestRate{0};
    bool m_isStopped{false};
};

} // namespace ns3::multihop

#endif
