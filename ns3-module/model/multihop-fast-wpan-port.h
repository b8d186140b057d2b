// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_FAST_WPAN_PORT_H
#define MULTIHOP_FAST_WPAN_PORT_H

#include "multihop-fast-medium.h"
#include "multihop-wpan-port.h"

namespace ns3::multihop
{

/// One 802.15.4 channel of the fast radio, which MultihopHtcHelper makes.
struct FastWpanChannel
{
    Ptr<FastMedium> medium;
    double txPower; ///< In dBm.
    bool destroysOverlaps;
    std::optional<uint32_t> coding{}; ///< It is made with the first port.
};

/// A port on the fast radio. Its PHY only holds the noise and the error model.
class FastWpanPort : public WpanPort, private FastMedium::Station
{
  public:
    FastWpanPort(Ptr<LrWpanPhy> phy,
                 FastWpanChannel& channel,
                 uint64_t seed,
                 OnFrame onFrame,
                 OnCca onCca);
    ~FastWpanPort() override;

    void Listen(bool on) override;
    void Assess() override;
    void Transmit(Ptr<Packet> frame, Time turnaround) override;

  private:
    void CatchUp() override;

    /// Brings the radio up to now, but not past the end of a frame that it has yet to hand over.
    uint64_t Approach();

    void EndAssessment();

    Ptr<FastMedium> m_medium;
    ffi::Air& m_air;
    uint32_t m_radio;
    uint32_t m_coding;
    double m_txPower;
    OnFrame m_onFrame;
    OnCca m_onCca;
    EventId m_assessment;
    uint64_t m_listensFrom{UINT64_MAX};
    uint64_t m_sendsUntil{0};
};

} // namespace ns3::multihop

#endif
