// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-wpan-mac.h"

#include "multihop-bridge/src/wpan.rs.h"
#include "multihop-bytes-header.h"
#include "multihop-fast-wpan-port.h"
#include "multihop-losses.h"
#include "multihop-options.h"
#include "multihop-protocol-types.h"
#include "multihop-warning.h"
#include "multihop-wpan-hooks.h"
#include "multihop-wpan-phy-port.h"
#include "multihop-wpan-radio.h"

#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/node.h"

namespace ns3::multihop
{

namespace
{

constexpr uint32_t FCS_SIZE = 2;
constexpr uint16_t ANY_PAN = 0xffff;

uint16_t
ToNumber(Mac16Address address)
{
    uint8_t bytes[2];
    address.CopyTo(bytes);
    return bytes[0] << 8 | bytes[1];
}

/// @return what a confirm says of a packet that was given up for this reason
auto
ToStatus(const std::string& loss)
{
    const bool hadNoChannel = loss == losses::CHANNEL_ACCESS || loss == losses::RADIO_OFF;
    return loss == losses::QUEUE_FULL ? MULTIHOP_MCPS_STATUS(TRANSACTION_OVERFLOW)
           : hadNoChannel             ? MULTIHOP_MCPS_STATUS(CHANNEL_ACCESS_FAILURE)
           : loss == losses::NO_ROUTE ? MULTIHOP_MCPS_STATUS(INVALID_ADDRESS)
           : loss == losses::TOO_LONG ? MULTIHOP_MCPS_STATUS(FRAME_TOO_LONG)
                                      : MULTIHOP_MCPS_STATUS(NO_ACK);
}

} // namespace

struct WpanMac::Machine
{
    rust::Box<ffi::WpanNode> node;
    Ptr<WpanRadio> radio;
    std::unique_ptr<WpanPort> port;
};

TypeId
WpanMac::GetTypeId()
{
    static TypeId tid = AddOwnOptions(
        TypeId("ns3::multihop::WpanMac")
            .SetParent<LrWpanMac>()
            .SetGroupName("Multihop")
            .AddTraceSource("Accept",
                            "The node, which is in this ring, takes charge of a packet.",
                            MakeTraceSourceAccessor(&WpanMac::m_acceptTrace),
                            "ns3::multihop::WpanMac::AcceptCallback")
            .AddTraceSource("PassOn",
                            "The packet has been sent, and nothing says that it was lost.",
                            MakeTraceSourceAccessor(&WpanMac::m_passTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Deliver",
                            "The packet is for this node.",
                            MakeTraceSourceAccessor(&WpanMac::m_deliverTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Drop",
                            "The node gives the packet up, for this reason.",
                            MakeTraceSourceAccessor(&WpanMac::m_dropTrace),
                            "ns3::multihop::WpanMac::DropCallback")
            .AddTraceSource("BeaconLost",
                            "The node has missed so many beacons that it waits for one.",
                            MakeTraceSourceAccessor(&WpanMac::m_beaconLostTrace),
                            "ns3::multihop::WpanMac::BeaconLostCallback"),
        LateSet::WARNS);
    return tid;
}

WpanMac::WpanMac()
    : m_random(CreateObject<UniformRandomVariable>()),
      m_driver([this] {
          m_machine->node->HandleTimeout(NowNanos());
          Drain();
      })
{
}

WpanMac::WpanMac(size_t scheme)
    : WpanMac()
{
    m_protocol = std::array{"htc", "h-name", "cl-dna"}.at(scheme);
}

WpanMac::~WpanMac() = default;

Ptr<WpanMac>
WpanMac::Of(Ptr<NetDevice> device)
{
    const auto wpan = DynamicCast<LrWpanNetDevice>(device);
    return wpan ? DynamicCast<WpanMac>(wpan->GetMac()) : nullptr;
}

void
WpanMac::SetOracle(std::shared_ptr<const ffi::WpanOracle> oracle)
{
    m_oracle = std::move(oracle);
}

void
WpanMac::SetSinkAddress(uint16_t address)
{
    m_sink = address;
}

void
WpanMac::SetFastChannel(std::shared_ptr<FastWpanChannel> channel)
{
    m_fastChannel = std::move(channel);
}

void
WpanMac::SetStream(int64_t stream)
{
    m_random->SetStream(stream);
}

ffi::WpanConfig
WpanMac::GetConfig() const
{
    return {m_protocol.value_or(ProtocolOf(GetInstanceTypeId())),
            ToNumber(GetShortAddress()),
            m_sink,
            GetPanId(),
            ToRust(m_options)};
}

std::string
WpanMac::CheckConfig() const
{
    return m_oracle ? Describe(GetInstanceTypeId(), ffi::CheckWpan(GetConfig()))
                    : GetInstanceTypeId().GetName() + " must be installed by MultihopHtcHelper";
}

bool
WpanMac::HasStarted() const
{
    return m_machine != nullptr;
}

void
WpanMac::DoInitialize()
{
    Start();
    // Not LrWpanMac's, which would switch the receiver on.
    Object::DoInitialize();
}

void
WpanMac::Start()
{
    if (HasStarted())
    {
        return;
    }
    const auto problem = CheckConfig();
    NS_ABORT_MSG_UNLESS(problem.empty(), problem);
    m_checksums = Node::ChecksumEnabled();
    m_machine.reset(
        new Machine{ffi::NewWpanNode(GetConfig(), *m_oracle, DrawSeed(*m_random), NowNanos()),
                    WpanRadio::Of(GetPhy()),
                    nullptr});
    const auto onFrame = [this](Ptr<Packet> frame, uint8_t lqi) {
        if (const auto quality = m_machine->radio->Admit(frame, lqi))
        {
            Receive(frame, *quality);
        }
    };
    const auto onCca = [this](bool idle) {
        m_machine->node->HandleCca(NowNanos(), idle);
        Drain();
    };
    if (m_fastChannel)
    {
        m_machine->port = std::make_unique<FastWpanPort>(GetPhy(),
                                                         *m_fastChannel,
                                                         DrawSeed(*m_random),
                                                         onFrame,
                                                         onCca);
    }
    else
    {
        m_machine->port = std::make_unique<WpanPhyPort>(GetPhy(), onFrame, onCca);
    }
    // Only the stock MAC's own queue fires this.
    TraceConnectWithoutContext(
        "MacTxEnqueue",
        Listener<Ptr<const Packet>>([](Ptr<const Packet>) {
            NS_FATAL_ERROR(
                "A request went to the stock LrWpanMac within multihop's. Send with "
                "multihop::WpanMac::Of(device)->McpsDataRequest(), and use no MLME request");
        }));
    Drain();
}

void
WpanMac::DoDispose()
{
    m_driver.Cancel();
    m_machine.reset();
    m_oracle.reset();
    m_fastChannel.reset();
    m_packets = {};
    LrWpanMac::DoDispose();
}

std::optional<WpanMac::Status>
WpanMac::Refuse(const McpsDataRequestParams& params) const
{
    const bool isOtherPan = params.m_dstPanId != GetPanId() && params.m_dstPanId != ANY_PAN;
    if (!m_oracle || params.m_dstAddrMode != SHORT_ADDR || isOtherPan)
    {
        return MULTIHOP_MCPS_STATUS(INVALID_ADDRESS);
    }
    if (params.m_txOptions & TX_OPTION_GTS)
    {
        return MULTIHOP_MCPS_STATUS(INVALID_GTS);
    }
    if ((params.m_txOptions & ~TX_OPTION_ACK) != 0 || params.m_srcAddrMode != SHORT_ADDR)
    {
        return MULTIHOP_MCPS_STATUS(INVALID_PARAMETER);
    }
    return std::nullopt;
}

void
WpanMac::McpsDataRequest(McpsDataRequestParams params, Ptr<Packet> packet)
{
    if (const auto refusal = Refuse(params))
    {
        // A script that has no confirm callback would never know.
        WarnOnce("a request was refused. WpanMac serves short addresses within its own PAN, with "
                 "no GTS and no indirect transmission");
        return Confirm({packet, params.m_msduHandle}, *refusal);
    }
    Start();
    const bool wantsAck = params.m_txOptions & TX_OPTION_ACK;
    const bool isUnicast = !params.m_dstAddr.IsBroadcast() && !params.m_dstAddr.IsMulticast();
    if (isUnicast && !m_machine->node->Honours(wantsAck))
    {
        WarnOnce(wantsAck ? "TX_OPTION_ACK has no effect unless the attribute Retries is ack or "
                            "requested"
                          : "a request without TX_OPTION_ACK gets ACKs all the same, unless the "
                            "attribute Retries is requested");
    }
    const uint32_t handle = m_packets.Add({packet, params.m_msduHandle});
    m_machine->node->Send(NowNanos(),
                          ToNumber(params.m_dstAddr),
                          handle,
                          packet->GetSize(),
                          wantsAck);
    Drain();
}

void
WpanMac::Receive(Ptr<Packet> frame, uint8_t lqi)
{
    stock::Get<stock::PromiscSniffer> (*this)(frame);
    std::array<uint8_t, 127> bytes;
    const uint32_t size =
        std::max(frame->CopyData(bytes.data(), bytes.size()), FCS_SIZE) - FCS_SIZE;
    const uint32_t handle = m_packets.Add({frame, {}, lqi});
    if (const int taken = m_machine->node->Receive(NowNanos(), {bytes.data(), size}, lqi, handle);
        taken >= 0)
    {
        stock::Get<stock::Sniffer> (*this)(frame);
        stock::Get<stock::MacRx> (*this)(frame);
        m_packets[handle].body = frame->CreateFragment(size - taken, taken);
    }
    else
    {
        m_packets.Release(handle);
    }
    Drain();
}

void
WpanMac::Drain()
{
    m_driver.Drain([this] {
        if (!m_machine)
        {
            return false;
        }
        const auto action = m_machine->node->Poll(m_buffer);
        Perform(action);
        return action.kind != ffi::WpanActionKind::Wait;
    });
}

void
WpanMac::Perform(const ffi::WpanAction& action)
{
    using Kind = ffi::WpanActionKind;
    switch (action.kind)
    {
    case Kind::Wait:
        return m_driver.SetDeadline(action.time);
    case Kind::Transmit:
        return Transmit(action);
    case Kind::Assess:
        return m_machine->port->Assess();
    case Kind::Listen:
        m_machine->radio->NoteListening(action.flag);
        return m_machine->port->Listen(action.flag);
    case Kind::Accepted:
        return m_acceptTrace(m_packets[action.handle].body, action.number);
    case Kind::Deliver:
        return Deliver(m_packets.Release(action.handle), action);
    case Kind::DeliverCopy: {
        const Held held = m_packets[action.handle];
        return Deliver({held.body->Copy(), {}, held.lqi}, action);
    }
    case Kind::BeaconLost:
        return IndicateSyncLoss();
    case Kind::PassedOn: {
        const auto held = m_packets.Release(action.handle);
        m_passTrace(held.body);
        stock::Get<stock::MacTxOk> (*this)(held.body);
        return Confirm(held, MULTIHOP_MCPS_STATUS(SUCCESS));
    }
    case Kind::Dropped: {
        const auto held = m_packets.Release(action.handle);
        const std::string loss(ffi::WpanLossName(action.number));
        m_dropTrace(held.body, loss);
        stock::Get<stock::MacTxDrop> (*this)(held.body);
        return Confirm(held, ToStatus(loss));
    }
    }
}

void
WpanMac::Transmit(const ffi::WpanAction& action)
{
    const auto frame = action.flag ? m_packets[action.handle].body->Copy() : Create<Packet>();
    frame->AddHeader(BytesHeader({m_buffer.begin(), m_buffer.begin() + action.number}));
    LrWpanMacTrailer trailer;
    if (m_checksums)
    {
        trailer.EnableFcs(true);
        trailer.SetFcs(frame);
    }
    frame->AddTrailer(trailer);
    m_machine->radio->NoteSending(frame, NanoSeconds(action.time));
    m_machine->port->Transmit(frame, NanoSeconds(action.time));
    stock::Get<stock::PromiscSniffer> (*this)(frame);
    stock::Get<stock::Sniffer> (*this)(frame);
    stock::Get<stock::MacTx> (*this)(frame);
}

void
WpanMac::Deliver(const Held& held, const ffi::WpanAction& action)
{
    m_deliverTrace(held.body);
    McpsDataIndicationParams params;
    params.m_srcPanId = params.m_dstPanId = GetPanId();
    params.m_srcAddr = ToShortAddress(action.from);
    params.m_dstAddr = ToShortAddress(action.to);
    params.m_mpduLinkQuality = held.lqi;
    params.m_dsn = action.number;
    if (const auto indicate = stock::Get<stock::DataIndication>(*this); !indicate.IsNull())
    {
        indicate(params, held.body);
    }
}

void
WpanMac::IndicateSyncLoss()
{
    m_beaconLostTrace();
    MlmeSyncLossIndicationParams params;
    params.m_lossReason = MULTIHOP_BEACON_LOSS;
    params.m_panId = GetPanId();
    if (const auto indicate = stock::Get<stock::SyncLossIndication>(*this); !indicate.IsNull())
    {
        indicate(params);
    }
}

void
WpanMac::Confirm(const Held& held, Status status)
{
    const auto confirm = stock::Get<stock::DataConfirm>(*this);
    if (!held.msduHandle || confirm.IsNull())
    {
        return;
    }
    McpsDataConfirmParams params;
    params.m_msduHandle = *held.msduHandle;
    params.m_status = status;
    confirm(params);
}

std::vector<Couple>
WpanMac::GetCouples() const
{
    std::vector<Couple> couples;
    for (const auto& it : m_machine ? m_machine->node->Couples() : rust::Vec<ffi::WpanCouple>())
    {
        couples.push_back({it.source,
                           it.relay,
                           {it.hidden_from_source.begin(), it.hidden_from_source.end()},
                           {it.hidden_from_relay.begin(), it.hidden_from_relay.end()}});
    }
    return couples;
}

std::vector<Ptr<const Packet>>
WpanMac::GetHeld() const
{
    return m_packets.Collect<Ptr<const Packet>>(&Held::body);
}

Counters
WpanMac::GetCounters() const
{
    return m_machine ? FromRust(m_machine->node->Counters(NowNanos())) : Counters();
}

std::optional<uint8_t>
WpanMac::GetRing() const
{
    const int ring = m_machine ? m_machine->node->Ring() : -1;
    return ring < 0 ? std::nullopt : std::optional<uint8_t>(ring);
}

std::optional<Time>
WpanMac::GetCoupledTime() const
{
    const uint64_t nanos = m_machine ? m_machine->node->CoupledAt() : UINT64_MAX;
    return nanos == UINT64_MAX ? std::nullopt : std::optional(NanoSeconds(nanos));
}

void
WpanMac::SwitchRadio(bool on)
{
    Start();
    m_machine->radio->NotePower(on);
    m_machine->node->Switch(NowNanos(), on);
    Drain();
}

Mac16Address
ToShortAddress(uint16_t number)
{
    const uint8_t bytes[2] = {static_cast<uint8_t>(number >> 8), static_cast<uint8_t>(number)};
    Mac16Address address;
    address.CopyFrom(bytes);
    return address;
}

} // namespace ns3::multihop
