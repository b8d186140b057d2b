// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_DCF_MACHINE_H
#define MULTIHOP_DCF_MACHINE_H

#include "multihop-config-reader.h"
#include "multihop-dcf-mac.h"
#include "multihop-fast-port.h"
#include "multihop-manager-link.h"
#include "multihop-txop-mirror.h"

#include "ns3/frame-exchange-manager.h"

namespace ns3::multihop
{

/// A started MAC: the Rust state machine, and all that carries out its actions in ns-3.
class DcfMac::Machine final : public SimpleRefCount<Machine>, private Port::Owner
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

    bool IsQueueFull(uint8_t priority);

    ffi::Mac& GetRust();

    FastRadioTimes GetFastRadioTimes() const;

    uint64_t Now() override;

  private:
    void OnFrame(const Reception& frame) override;
    void Drain() override;
    void CatchUp() override;
    void OnFastSend(const Ptr<FastWifiFrame>& frame) override;

    /// Tells Rust what the fast radios have noticed by `until`, in the order in which they did.
    void Advance(uint64_t until);

    void OnTimeout();
    TxopMirror& GetMirror(ffi::Category category);
    void FollowSettings(TxopMirror& mirror);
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
    std::vector<std::shared_ptr<Port>> m_ports;
    std::vector<FastPort*> m_fastPorts; ///< The same, if they are on the fast radio.
    uint64_t m_clock{0};                ///< There, the time that Rust has reached.
    bool m_isAdvancing{false};
    bool m_isBehind{false}; ///< Whether Rust has had reports since it was last drained.
    Driver m_driver;
    HandleTable<Pending> m_packets;
    const Reception* m_received{nullptr}; ///< The frame that Rust is handling.
    RawHeader m_request{};                ///< That of the last frame of an attempt, and its rate.
    RateTable::Id m_requestRate{0};
    bool m_isStopped{false};
};

} // namespace ns3::multihop

#endif
