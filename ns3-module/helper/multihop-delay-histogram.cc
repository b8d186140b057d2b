// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-delay-histogram.h"

#include <algorithm>
#include <cmath>

namespace ns3::multihop
{

void
DelayHistogram::Add(Time delay)
{
    const int64_t nanos = delay.GetNanoSeconds();
    // Ten leading bits name the bin, so its middle is within 1/1024 of all that it holds.
    int shift = 0;
    while (nanos >> shift >= 1024)
    {
        ++shift;
    }
    ++m_bins[(nanos >> shift << shift) + (int64_t{1} << shift) / 2];
    ++m_count;
    m_sum += nanos;
    m_min = std::min(m_min, nanos);
    m_max = std::max(m_max, nanos);
}

void
DelayHistogram::Add(const DelayHistogram& other)
{
    for (const auto& [middle, count] : other.m_bins)
    {
        m_bins[middle] += count;
    }
    m_count += other.m_count;
    m_sum += other.m_sum;
    m_min = std::min(m_min, other.m_min);
    m_max = std::max(m_max, other.m_max);
}

uint64_t
DelayHistogram::GetCount() const
{
    return m_count;
}

double
DelayHistogram::GetMean() const
{
    return m_sum / m_count / 1e9;
}

double
DelayHistogram::GetQuantile(double share) const
{
    // The slack keeps a share such as 0.07, which is a little high in binary, at its own rank.
    const auto rank = static_cast<uint64_t>(std::max(0.0, std::ceil(share * m_count - 1e-9)));
    if (rank <= 1 || rank >= m_count)
    {
        return (rank <= 1 ? m_min : m_max) / 1e9;
    }
    auto bin = m_bins.begin();
    for (uint64_t seen = bin->second; seen < rank; seen += bin->second)
    {
        ++bin;
    }
    return std::clamp(bin->first, m_min, m_max) / 1e9;
}

} // namespace ns3::multihop
