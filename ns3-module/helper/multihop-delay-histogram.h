// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_DELAY_HISTOGRAM_H
#define MULTIHOP_DELAY_HISTOGRAM_H

#include "ns3/nstime.h"

#include <map>

namespace ns3::multihop
{

/// The distribution of delays, in memory that does not grow with their number.
/// @ingroup multihop
class DelayHistogram
{
  public:
    /// Records one delay.
    void Add(Time delay);

    /// Records all of another histogram's.
    void Add(const DelayHistogram& other);

    /// @return how many have been recorded
    uint64_t GetCount() const;

    /// @return their exact mean in seconds; there must be at least one
    double GetMean() const;

    /**
     * @param share from 0 to 1
     * @return the smallest delay in seconds that so many do not exceed, to within 0.1%. The
     *         minimum and maximum are exact. There must be at least one.
     */
    double GetQuantile(double share) const;

  private:
    std::map<int64_t, uint64_t> m_bins; ///< Counts, by the middle of the bin in nanoseconds.
    uint64_t m_count{0};
    double m_sum{0};
    int64_t m_min{INT64_MAX};
    int64_t m_max{0};
};

} // namespace ns3::multihop

#endif
