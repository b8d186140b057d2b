// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_DRIVER_H
#define MULTIHOP_DRIVER_H

// What every class needs that drives a Rust state machine.

#include "ns3/simulator.h"

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace ns3::multihop
{

/// A machine's one timer, and the loop that carries out its actions.
/// @ingroup multihop
class Driver
{
  public:
    /// @param onTimeout tells the machine that its deadline has come, and drains it
    explicit Driver(std::function<void()> onTimeout)
        : m_onTimeout(std::move(onTimeout))
    {
    }

    Driver(const Driver&) = delete;

    /**
     * Calls `step` until it returns false. An action may lead straight back here, as when a
     * delivered packet is forwarded. The outer call then carries on with the new actions, in order.
     */
    template <typename Step>
    void Drain(Step step)
    {
        if (!std::exchange(m_draining, true))
        {
            while (step())
            {
            }
            m_draining = false;
        }
    }

    /// @return whether Drain() is running
    bool IsDraining() const
    {
        return m_draining;
    }

    /// Makes sure of a timeout by `deadline`, in nanoseconds. The largest value stands for none.
    void SetDeadline(uint64_t deadline)
    {
        // Most deadlines move later many times. A timer that fires early costs less than moving it.
        if (deadline < m_due)
        {
            m_timer.Cancel();
            m_due = deadline;
            // On the fast radio, a machine may have been told of something a moment late.
            const Time wait = Max(NanoSeconds(deadline) - Simulator::Now(), Time());
            m_timer = Simulator::Schedule(wait, &Driver::Fire, this);
        }
    }

    /// Stops the timer.
    void Cancel()
    {
        m_timer.Cancel();
    }

  private:
    void Fire()
    {
        m_due = UINT64_MAX;
        m_onTimeout();
    }

    std::function<void()> m_onTimeout;
    EventId m_timer;
    uint64_t m_due{UINT64_MAX};
    bool m_draining{false};
};

/// What Rust knows only by a handle. A free place holds a default value.
/// @ingroup multihop
template <typename T>
class HandleTable
{
  public:
    /// @return the handle of `item`
    uint32_t Add(T item)
    {
        if (m_free.empty())
        {
            m_items.push_back(std::move(item));
            return m_items.size() - 1;
        }
        const uint32_t handle = m_free.back();
        m_free.pop_back();
        m_items[handle] = std::move(item);
        return handle;
    }

    /// @return the item with this handle
    const T& operator[](uint32_t handle) const
    {
        return m_items[handle];
    }

    /// @return the same, to change
    T& operator[](uint32_t handle)
    {
        return m_items[handle];
    }

    /// @return the item with this handle, which becomes free
    T Release(uint32_t handle)
    {
        m_free.push_back(handle);
        return std::exchange(m_items[handle], T());
    }

    /// @return one member of each item, where that is set
    template <typename Result, typename Member>
    std::vector<Result> Collect(Member member) const
    {
        std::vector<Result> found;
        for (const T& item : m_items)
        {
            if (item.*member)
            {
                found.push_back(item.*member);
            }
        }
        return found;
    }

    /// @return every place, the free ones too
    const std::vector<T>& GetPlaces() const
    {
        return m_items;
    }

  private:
    std::vector<T> m_items;
    std::vector<uint32_t> m_free;
};

/// The attributes that Rust declares for an object, as text. They are fixed once it has started.
/// @ingroup multihop
class OptionHolder
{
  public:
    virtual ~OptionHolder() = default;

  protected:
    std::map<std::string, std::string> m_options; ///< By attribute name.

  private:
    friend class OptionAccessor;

    virtual bool HasStarted() const = 0;
};

/// A protocol's running totals, by name.
using Counters = std::map<std::string, uint64_t>;

/// @return how often the module's Rust has asked for memory in this process
uint64_t CountRustAllocations();

} // namespace ns3::multihop

#endif
