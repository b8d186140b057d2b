// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-wpan-phy-port.h"

#include "multihop-wpan-overlap-model.h"

#include "ns3/packet.h"
#include "ns3/simulator.h"

namespace ns3::multihop
{

WpanPhyPort::WpanPhyPort(Ptr<LrWpanPhy> phy, OnFrame onFrame, OnCca onCca)
    : m_phy(phy)
{
    // Since 3.47 there is a further argument, the signal strength.
    phy->SetPdDataIndicationCallback(ToCallback<PdDataIndicationCallback>(
        [onFrame, overlaps = phy->GetObject<WpanOverlapModel>()](uint32_t,
                                                                 Ptr<Packet> frame,
                                                                 uint8_t lqi,
                                                                 auto...) {
            if (!overlaps || !overlaps->IsCorrupt(frame))
            {
                onFrame(frame, lqi);
            }
        }));
    phy->SetPlmeCcaConfirmCallback(ToCallback<PlmeCcaConfirmCallback>(
        [onCca](auto status) { onCca(status == IEEE_802_15_4_PHY_IDLE); }));
    phy->SetPdDataConfirmCallback(ToCallback<PdDataConfirmCallback>([this](auto) { OnSent(); }));
    phy->SetPlmeSetTRXStateConfirmCallback({});
    phy->TraceConnectWithoutContext("TrxState", MakeCallback(&WpanPhyPort::OnState, this));
    phy->TraceConnectWithoutContext("PhyRxBegin", MakeCallback(&WpanPhyPort::OnRxBegin, this));
    phy->TraceConnectWithoutContext("PhyRxEnd", MakeCallback(&WpanPhyPort::OnRxEnd, this));
}

WpanPhyPort::~WpanPhyPort()
{
    m_turnaround.Cancel();
    m_assessment.Cancel();
    m_recovery.Cancel();
    m_phy->SetPdDataIndicationCallback({});
    m_phy->SetPlmeCcaConfirmCallback({});
    m_phy->SetPdDataConfirmCallback({});
    m_phy->TraceDisconnectWithoutContext("TrxState", MakeCallback(&WpanPhyPort::OnState, this));
    m_phy->TraceDisconnectWithoutContext("PhyRxBegin", MakeCallback(&WpanPhyPort::OnRxBegin, this));
    m_phy->TraceDisconnectWithoutContext("PhyRxEnd", MakeCallback(&WpanPhyPort::OnRxEnd, this));
}

void
WpanPhyPort::Listen(bool on)
{
    m_wanted = on;
    Apply();
}

void
WpanPhyPort::Assess()
{
    if (compat::WPAN_LOCKS_LATE)
    {
        // A frame that ends at this instant must have left the PHY first.
        m_assessment = Simulator::ScheduleNow(&LrWpanPhy::PlmeCcaRequest, m_phy);
        return;
    }
    m_phy->PlmeCcaRequest();
}

void
WpanPhyPort::Transmit(Ptr<Packet> frame, Time turnaround)
{
    SwitchOff();
    m_sending = true;
    m_turnaround = Simulator::Schedule(turnaround, &WpanPhyPort::Send, this, frame);
}

void
WpanPhyPort::Apply()
{
    if (m_on && !m_wanted)
    {
        SwitchOff();
    }
    else if (!m_on && m_wanted && !m_locked && !m_sending)
    {
        m_on = true;
        m_phy->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_RX_ON);
    }
}

void
WpanPhyPort::SwitchOff()
{
    m_on = false;
    m_phy->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_FORCE_TRX_OFF);
}

void
WpanPhyPort::Send(Ptr<Packet> frame)
{
    m_phy->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_TX_ON);
    m_phy->PdDataRequest(frame->GetSize(), frame);
}

void
WpanPhyPort::OnSent()
{
    // Asked here, the PHY changes as its frame ends, as it does for the stock MAC.
    m_sending = false;
    m_on = m_wanted && !m_locked;
    m_phy->PlmeSetTRXStateRequest(m_on ? IEEE_802_15_4_PHY_RX_ON : IEEE_802_15_4_PHY_TRX_OFF);
}

void
WpanPhyPort::OnRxBegin(Ptr<const Packet>)
{
    m_locked = true;
}

void
WpanPhyPort::OnRxEnd(Ptr<const Packet>, double)
{
    m_locked = false;
    Apply();
    if (compat::WPAN_LOCKS_LATE)
    {
        m_recovery = Simulator::ScheduleNow(&WpanPhyPort::Recover, this);
    }
}

void
WpanPhyPort::OnState(Time, State, State state)
{
    m_receiving = state == IEEE_802_15_4_PHY_BUSY_RX;
}

void
WpanPhyPort::Recover()
{
    // Once switched off during a frame too weak to lock on to, such a PHY stays busy after the
    // next damaged one.
    if (m_receiving && !m_locked)
    {
        SwitchOff();
        Apply();
    }
}

} // namespace ns3::multihop
