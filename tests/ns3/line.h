// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_TEST_LINE_H
#define MULTIHOP_TEST_LINE_H

// A small network for the suites to work on, and a way to write a test as one function.

#include "ns3/multihop-dcf-mac.h"
#include "ns3/multihop-helper.h"
#include "ns3/test.h"
#include "ns3/wifi-net-device.h"

#include <functional>
#include <string>
#include <vector>

namespace ns3::multihop::test
{

inline const std::string STOCK = "ns3::AdhocWifiMac";
inline const std::string DCF = "ns3::multihop::DcfMac";
inline const std::string RB_MAC = "ns3::multihop::RbMac";
inline const std::string SMHP = "ns3::multihop::SmhpMac";

/// A test case that leaves ns-3 as it found it.
class Case : public TestCase
{
  public:
    explicit Case(const std::string& name);

  protected:
    void DoTeardown() override;
};

/// A frame that went on the air.
struct Frame
{
    uint32_t from;
    Time start;
    Time end;
    WifiMacHeader header;
    WifiMode mode;
    int channel;
    double watts;

    /// @return "RTS", "CTS", "S_CTS", "DATA" or "ACK"
    std::string GetName() const;
};

/// Nodes on a line, and a record of what they send and receive.
class Line
{
  public:
    /// Nodes 100 m apart. By default each hears only its neighbours.
    Line(uint32_t count,
         const MultihopHelper& wifi,
         const MultihopRadioHelper& radio = MultihopRadioHelper(MultihopRadioHelper::Range{150}));

    /// The same nodes, with the devices that `install` gives them.
    Line(uint32_t count, std::function<NetDeviceContainer(const NodeContainer&)> install);

    Line(const Line&) = delete;

    Ptr<WifiNetDevice> GetDevice(uint32_t node) const;
    Ptr<DcfMac> GetMac(uint32_t node) const;
    void Move(uint32_t node, double x, double y = 0) const;

    /// Hands a device `size` bytes for node `to`, at the time `at`. There may be no such node,
    /// and then they are for all.
    void Send(Time at,
              uint32_t from,
              uint32_t to,
              uint32_t size = 1000,
              uint8_t priority = 0) const;

    /// Has each node pass what it receives on to the next, after showing it to `inspect`.
    void Forward(std::function<void(Ptr<const Packet>)> inspect) const;

    /// @return the frames called `name` that a node has sent
    std::vector<Frame> GetFrames(uint32_t from, const std::string& name) const;

    NodeContainer nodes;
    NetDeviceContainer devices;
    std::vector<Frame> frames;
    std::vector<uint32_t> received; ///< How many packets each node's MAC has passed up.
};

/// @return a helper for this MAC on 802.11b, with data at 11 Mb/s and RTS at 2 Mb/s
MultihopHelper Wifi(const std::string& mac, bool rts = false);

/// @return three nodes 30 m apart, made by ns-3's own helpers on their default channel. A stock MAC
///         does not aggregate, and the third node is out of range.
/// @param mode the DataMode of a ConstantRateWifiManager, or the name of another manager's type
std::unique_ptr<Line> StockLine(const std::string& mac,
                                WifiStandard standard,
                                const std::string& mode,
                                bool firstIsStock = false);

/// @return all that is known of the frames, a line for each
std::string Describe(const std::vector<Frame>& frames);

/// Runs the simulation for so much longer.
void RunFor(Time time);

/// Counts the times that a trace with these arguments fires.
template <typename... Args>
void
Count(Ptr<Object> source, const std::string& trace, uint32_t& count)
{
    const auto counter = Listener<Args...>([&count](Args...) { ++count; });
    NS_ABORT_UNLESS(source->TraceConnectWithoutContext(trace, counter));
}

} // namespace ns3::multihop::test

#endif
