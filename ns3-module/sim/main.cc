// SPDX-License-Identifier: GPL-2.0-or-later

// multihop-sim: runs the plan on its standard input. It is the multihop command's worker.
//
// It prints "progress PERCENT" lines, and then one line of JSON.

#include "measurements.h"
#include "nodes.h"
#include "routing.h"
#include "shortcuts.h"
#include "wifi-network.h"
#include "wpan-network.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/object-factory.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <iostream>

using namespace ns3;
using namespace ns3::multihop;

namespace
{

void
ReportProgress(int percent)
{
    // If the command has gone, this write ends the simulation too.
    std::cout << "progress " << percent << std::endl;
}

void
Run(const sim::Plan& plan, const std::string& pcapFolder)
{
    if (sim::TakesShortcuts())
    {
        Simulator::SetScheduler(ObjectFactory("ns3::multihop::EventHeap"));
    }
    // Until a simulation has run, ns-3 keeps a list of every Time, in case the resolution changes.
    Simulator::Run();
    RngSeedManager::SetSeed(plan.Get<uint32_t>("seed"));
    RngSeedManager::SetRun(plan.Get<uint64_t>("run"));
    for (const auto& [name, value] : plan.Get<std::map<std::string, std::string>>("attributes"))
    {
        if (!Config::SetDefaultFailSafe(name, StringValue(value)))
        {
            throw std::runtime_error("cannot set " + name + " to " + value +
                                     ". This build of ns-3 may lack its module");
        }
    }
    // Only a capture shows checksums, so no other run spends time on them.
    Config::SetGlobal("ChecksumEnabled", BooleanValue(!pcapFolder.empty()));
    const Time warmup = plan.GetTime("warmup");
    const Time end = warmup + plan.GetTime("duration");
    const bool isWifi = plan.Has("wifi");

    const auto placed = sim::PlaceNodes(plan);
    const auto devices = (isWifi ? sim::BuildWifi : sim::BuildWpan)(plan, placed, pcapFolder);
    if (isWifi)
    {
        sim::InstallIp(plan, placed, devices);
    }
    FlowLedger ledger(devices, warmup);
    if (isWifi)
    {
        ledger.SetDeliveryCallback(sim::DrawRates(plan, devices));
    }
    if (plan.Has("interval"))
    {
        ledger.SetInterval(plan.GetTime("interval"));
    }
    std::optional<sim::NodeRecords> nodes;
    if (Custodian::Find(devices.Get(0)))
    {
        nodes.emplace(devices, warmup);
    }
    std::optional<AirMonitor> air;
    if (isWifi)
    {
        air.emplace(devices, warmup);
    }
    const auto meters = sim::StartMeters(plan, devices);
    const auto flows = sim::StartFlows(plan, devices, ledger);
    std::unique_ptr<sim::Timeline> timeline;
    if (plan.Has("timeline"))
    {
        timeline = std::make_unique<sim::Timeline>(plan["timeline"].GetTime("from"),
                                                   plan["timeline"].GetTime("to"));
        isWifi ? timeline->WatchWifi(devices, *air) : sim::WatchWpan(devices, *timeline);
    }
    plan.CheckAllRead();
    for (int percent = 1; percent < 100; ++percent)
    {
        Simulator::Schedule(end / 100 * percent, &ReportProgress, percent);
    }
    Simulator::Stop(end);
    Simulator::Run();

    for (const auto& flow : flows)
    {
        for (const auto& packet :
             flow->admission ? flow->admission->GetHeld() : std::vector<Ptr<const Packet>>())
        {
            ledger.CountWaiting(packet);
        }
    }
    ledger.Close();
    if (air)
    {
        air->Close();
    }
    sim::WriteMeasurements(std::cout,
                           flows,
                           ledger,
                           meters,
                           air ? &*air : nullptr,
                           nodes ? &*nodes : nullptr,
                           timeline.get());
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    const std::vector<std::string> args(argv + 1, argv + argc);
    try
    {
        if (args == std::vector<std::string>{"--versions"})
        {
            sim::WriteVersions(std::cout);
            return 0;
        }
        if (args.size() == 1 && args[0] == "--plan")
        {
            Run(sim::Plan(std::cin), "");
            return 0;
        }
        if (args.size() == 3 && args[0] == "--plan" && args[1] == "--pcap")
        {
            Run(sim::Plan(std::cin), args[2]);
            return 0;
        }
    }
    catch (const std::exception& error)
    {
        std::cerr << error.what() << '\n';
        return 1;
    }
    std::cerr << "multihop-sim is the worker of the multihop command. Use: multihop run SCENARIO\n";
    return 2;
}
