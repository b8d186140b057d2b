// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-fast-medium.h"

#include "multihop-ffi.h"
#include "multihop-loss-reach.h"
#include "multihop-reach.h"

#include "ns3/default-simulator-impl.h"

#include <algorithm>

namespace ns3::multihop
{

namespace stock
{
MULTIHOP_REACH(Context, DefaultSimulatorImpl::m_currentContext);
}

namespace
{

/// In nanoseconds. One event serves the radios at which a frame ends within this time. Each MAC is
/// told the true time, and none answers within so short a one, so only the layers above it wait.
constexpr uint32_t BATCH_SPAN = 2000;

/// One event acts for several nodes, and ns-3 wants to know for which.
uint32_t&
GetContext()
{
    const auto simulator = DynamicCast<DefaultSimulatorImpl>(Simulator::GetImplementation());
    NS_ABORT_MSG_UNLESS(simulator,
                        "The fast radio needs ns-3's default SimulatorImplementationType");
    return stock::Get<stock::Context>(*simulator);
}

} // namespace

ffi::AirCurve
Tabulate(uint32_t bits, const std::function<double(double, uint32_t)>& model)
{
    ffi::AirCurve curve{bits, {}};
    for (const double sinr : ffi::AirSteps())
    {
        curve.successes.push_back(model(sinr, bits));
        if (curve.successes.back() > 1 - 1e-10)
        {
            break;
        }
    }
    return curve;
}

class FastMedium::Batch : public EventImpl
{
  public:
    Batch(FastMedium* medium,
          const Ptr<FastFrame>& frame,
          const Ptr<Links>& links,
          uint32_t first,
          uint32_t end)
        : m_medium(medium),
          m_frame(frame),
          m_links(links),
          m_first(first),
          m_end(end)
    {
    }

  private:
    void Notify() override
    {
        for (uint32_t i = m_first; i < m_end; ++i)
        {
            m_medium->Wake(m_links->all[i].to);
        }
    }

    Ptr<FastMedium> m_medium;
    Ptr<FastFrame> m_frame;
    Ptr<Links> m_links;
    uint32_t m_first;
    uint32_t m_end;
};

FastMedium::FastMedium(Ptr<PropagationLossModel> loss, Ptr<PropagationDelayModel> delay)
    : m_air(ffi::NewAir()),
      m_loss(loss),
      m_delay(delay),
      m_context(GetContext()),
      m_index(Create<NeighbourIndex>(loss))
{
    if (delay)
    {
        const auto constant = DynamicCast<ConstantSpeedPropagationDelayModel>(delay);
        m_speed = constant ? constant->GetSpeed() : 0;
    }
    m_isFixed = IsFixed(loss) && m_speed > 0;
}

uint32_t
FastMedium::Add(const Radio& radio, const ffi::AirReceiver& receiver, uint64_t seed)
{
    m_radios.push_back(radio);
    m_nodeIds.push_back(radio.node->GetId());
    m_links.emplace_back();
    m_hasPrompt |= radio.isPrompt;
    m_floor = std::min(m_floor, radio.floor - radio.rxGain);
    m_strongest = -INFINITY;
    return m_air->AddRadio(receiver, seed);
}

void
FastMedium::Remove(uint32_t radio)
{
    m_radios[radio].station = nullptr;
    m_index->SetReach(m_reach);
}

void
FastMedium::Retune(uint32_t radio, int frequency)
{
    m_radios[radio].frequency = frequency;
    m_index->SetReach(m_reach);
}

void
FastMedium::Transmit(uint32_t from,
                     const Ptr<FastFrame>& frame,
                     ffi::AirEmission emission,
                     double txPower,
                     std::initializer_list<uint64_t> notices)
{
    const auto& links = GetLinks(from, txPower);
    emission.frame = reinterpret_cast<size_t>(PeekPointer(frame));
    m_air->Transmit(from, emission, {links->all.data(), links->all.size()});

    const uint64_t wait = emission.start - NowNanos();
    const auto schedule = [&](uint64_t delay, uint32_t first, uint32_t end) {
        Simulator::ScheduleWithContext(m_nodeIds[from],
                                       NanoSeconds(wait + delay),
                                       new Batch(this, frame, links, first, end));
    };
    uint32_t first = 0;
    for (const auto& [end, delay] : links->batches)
    {
        schedule(emission.airtime + delay, first, end);
        for (auto notice = notices.begin(); m_hasPrompt && notice != notices.end(); ++notice)
        {
            schedule(*notice + delay, first, end);
        }
        first = end;
    }
}

void
FastMedium::Wake(uint32_t radio)
{
    if (const auto station = m_radios[radio].station)
    {
        m_context = m_nodeIds[radio];
        station->CatchUp();
    }
}

const Ptr<FastMedium::Links>&
FastMedium::GetLinks(uint32_t from, double txPower)
{
    // A script may give the nodes their positions after their devices.
    for (uint32_t radio = m_index->GetN(); radio < m_radios.size(); ++radio)
    {
        const auto mobility = m_radios[radio].node->GetObject<MobilityModel>();
        NS_ABORT_MSG_UNLESS(mobility, "Node " << m_nodeIds[radio] << " has no MobilityModel");
        m_index->Add(mobility);
    }
    if (txPower > m_strongest || m_index->GetHighest() > m_highest)
    {
        m_strongest = std::max(m_strongest, txPower);
        m_highest = m_index->GetHighest();
        m_reach = FindReach(m_loss, m_strongest, m_floor, m_highest);
        m_index->SetReach(m_reach);
    }
    const uint64_t version = m_index->Update();
    auto& links = m_links[from];
    if (links && m_isFixed && m_index->IsStill() && links->version == version &&
        links->txPower == txPower)
    {
        return links;
    }
    // An event may still be waiting to use the last ones.
    if (!links || links->GetReferenceCount() > 1)
    {
        links = Create<Links>();
    }
    links->version = version;
    links->txPower = txPower;
    FindLinks(from, *links);
    Divide(*links);
    return links;
}

void
FastMedium::FindLinks(uint32_t from, Links& links)
{
    const auto& sender = m_index->GetMobility(from);
    const Vector a = m_index->GetPosition(from);
    // On a range channel most powers are alike.
    double lastDbm = NAN;
    double watts = 0;
    links.all.clear();
    for (const uint32_t to : m_index->GetNear(from))
    {
        const auto& radio = m_radios[to];
        const Vector b = m_index->GetPosition(to);
        const double distance = std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) +
                                          (a.z - b.z) * (a.z - b.z));
        if (distance > m_reach || !radio.station || radio.frequency != m_radios[from].frequency)
        {
            continue;
        }
        const auto& receiver = m_index->GetMobility(to);
        const double dbm = m_loss->CalcRxPower(links.txPower, sender, receiver) + radio.rxGain;
        if (dbm >= radio.floor)
        {
            watts = std::exchange(lastDbm, dbm) == dbm ? watts : ToWatts(dbm);
            const uint32_t delay = m_speed > 0
                                       ? 1e9 * distance / m_speed + 0.5
                                       : m_delay->GetDelay(sender, receiver).GetNanoSeconds();
            links.all.push_back({to, delay, watts});
        }
    }
}

void
FastMedium::Divide(Links& links) const
{
    auto& all = links.all;
    links.batches.clear();
    // A radio that cannot lock on to a frame need not wait for its end.
    const auto wait = [this](const ffi::AirLink& link) {
        return link.power >= m_radios[link.to].leastPower ? link.delay : 0;
    };
    const auto isSooner = [&](const auto& a, const auto& b) { return wait(a) < wait(b); };
    if (all.empty())
    {
        return;
    }
    if (const uint32_t longest = wait(*std::max_element(all.begin(), all.end(), isSooner));
        longest <= BATCH_SPAN)
    {
        links.batches.emplace_back(all.size(), longest);
        return;
    }
    std::stable_sort(all.begin(), all.end(), isSooner);
    for (uint32_t first = 0, end = 1; first < all.size(); ++end)
    {
        if (end == all.size() || wait(all[end]) > wait(all[first]) + BATCH_SPAN)
        {
            links.batches.emplace_back(end, wait(all[end - 1]));
            first = end;
        }
    }
}

} // namespace ns3::multihop
