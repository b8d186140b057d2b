// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_WPAN_MAC_H
#define MULTIHOP_WPAN_MAC_H

#include "multihop-compat.h"
#include "multihop-custodian.h"

#include "ns3/lr-wpan-mac.h"
#include "ns3/random-variable-stream.h"

#include <array>

namespace ns3::multihop
{

using namespace lrwpan;

struct FastWpanChannel;
class WpanRadio;

namespace ffi
{
struct WpanAction;
struct WpanConfig;
struct WpanOracle;
} // namespace ffi

/// @return the short address with this number
Mac16Address ToShortAddress(uint16_t number);

/// A coupled link and its hidden terminals, by short address.
/// @ingroup multihop
struct Couple
{
    uint16_t source;                        ///< The outer node.
    uint16_t relay;                         ///< The inner one.
    std::vector<uint16_t> hiddenFromSource; ///< Those that must be silent while the source sends.
    std::vector<uint16_t> hiddenFromRelay;  ///< Those that must be while the relay answers.
};

/**
 * An 802.15.4 MAC that passes packets inward to a sink, over as many hops as that takes.
 *
 * Each protocol is this class under a TypeId of its own, such as ns3::multihop::HtcCellsMac,
 * and MultihopHtcHelper installs it. It offers the MCPS data service. Of the MLME it has only the
 * indication of a lost beacon: there is no association, scan or polling.
 *
 * @ingroup multihop
 */
class WpanMac : public LrWpanMac, public OptionHolder, public Custodian
{
  public:
    /// @return the TypeId that is the parent of each protocol's
    static TypeId GetTypeId();

    WpanMac();
    ~WpanMac() override;

    /// @return the MAC of a device, if it is one of these
    static Ptr<WpanMac> Of(Ptr<NetDevice> device);

    /**
     * Takes a packet. One for the sink goes inward ring by ring, and under HtcCellsMac one from the
     * sink goes outward. Any other goes one hop. A multicast address is taken for a broadcast.
     *
     * The confirm refuses a GTS, indirect transmission, another PAN, and addresses that are not
     * short. TX_OPTION_ACK decides about ACKs under HtcCellsMac, and where the attribute Retries is
     * `requested`. Otherwise Retries decides, and a request that differs gets a warning.
     *
     * Before ns-3.41 LrWpanMac's method is not virtual, so call this one: see Of().
     */
    void McpsDataRequest(McpsDataRequestParams params,
                         Ptr<Packet> packet) MULTIHOP_OVERRIDE_SINCE_3_41;

    /// Tells it of the network, in which its place is its short address less the sink's.
    void SetOracle(std::shared_ptr<const ffi::WpanOracle> oracle);

    /// Tells it the sink's short address, which is 0 by default. MultihopHtcHelper does this.
    void SetSinkAddress(uint16_t address);

    /// Has it use the fast radio in place of its PHY. MultihopHtcHelper does this.
    void SetFastChannel(std::shared_ptr<FastWpanChannel> channel);

    /// Fixes the random stream of its backoffs and relays.
    void SetStream(int64_t stream);

    /// @return what would stop it from starting, by attribute name; empty if nothing would
    std::string CheckConfig() const;

    /// @return its coupled links; at the sink, those of all nodes
    std::vector<Couple> GetCouples() const;

    std::vector<Ptr<const Packet>> GetHeld() const override;
    Counters GetCounters() const override;
    std::optional<uint8_t> GetRing() const override;
    std::optional<Time> GetCoupledTime() const override;
    void SwitchRadio(bool on) override;

    /// Signature of the Accept trace.
    using AcceptCallback = void (*)(Ptr<const Packet> packet, uint8_t ring);
    /// Signature of the Drop trace.
    using DropCallback = void (*)(Ptr<const Packet> packet, const std::string& reason);
    /// Signature of the BeaconLost trace.
    using BeaconLostCallback = void (*)();

  protected:
    /// For a subclass. @param scheme 0 for HTC, 1 for H-NAMe or 2 for CL-DNA
    explicit WpanMac(size_t scheme);

  private:
    /// The Rust state machine, and its tie to the PHY.
    struct Machine;

    using Status = decltype(McpsDataConfirmParams::m_status);

    struct Held
    {
        Ptr<Packet> body;
        std::optional<uint8_t> msduHandle; ///< If it is the node's own.
        uint8_t lqi{0};
    };

    void DoInitialize() override;
    void DoDispose() override;
    bool HasStarted() const override;

    ffi::WpanConfig GetConfig() const;
    void Start();
    void Receive(Ptr<Packet> frame, uint8_t lqi);
    void Drain();
    void Perform(const ffi::WpanAction& action);
    void Transmit(const ffi::WpanAction& action);
    void Deliver(const Held& held, const ffi::WpanAction& action);
    void IndicateSyncLoss();
    std::optional<Status> Refuse(const McpsDataRequestParams& params) const;
    void Confirm(const Held& held, Status status);

    std::optional<std::string> m_protocol; ///< Unless it follows from the TypeId.
    bool m_checksums{false};
    uint16_t m_sink{0};
    std::shared_ptr<const ffi::WpanOracle> m_oracle;
    std::shared_ptr<FastWpanChannel> m_fastChannel;
    Ptr<UniformRandomVariable> m_random;
    std::unique_ptr<Machine> m_machine;
    Driver m_driver;
    HandleTable<Held> m_packets;
    std::array<uint8_t, 127> m_buffer{}; ///< The frame to send.

    TracedCallback<Ptr<const Packet>, uint8_t> m_acceptTrace;
    TracedCallback<Ptr<const Packet>> m_passTrace;
    TracedCallback<Ptr<const Packet>> m_deliverTrace;
    TracedCallback<Ptr<const Packet>, const std::string&> m_dropTrace;
    TracedCallback<> m_beaconLostTrace;
};

} // namespace ns3::multihop

#endif
