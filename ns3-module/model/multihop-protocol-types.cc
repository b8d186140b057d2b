// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-protocol-types.h"

#include "multihop-dcf-mac.h"
#include "multihop-options.h"

#if MULTIHOP_HAS_WPAN
#include "multihop-wpan-mac.h"
#endif

namespace ns3::multihop
{

namespace
{

/// Registers the protocol's type as another name for the class Mac, if that is its parent.
template <typename Mac>
void
RegisterUnder(const ffi::ProtocolInfo& protocol)
{
    const TypeId parent = Mac::GetTypeId();
    const std::string name(protocol.type_name);
    if (std::string(protocol.parent_type) != parent.GetName() || name == parent.GetName())
    {
        return;
    }
    TypeId tid(name.c_str());
    tid.SetParent(parent).SetGroupName("Multihop").SetSize(sizeof(Mac));
    AddOptions(tid.AddConstructor<Mac>(), protocol.options);
}

const rust::Vec<ffi::ProtocolInfo>&
GetProtocols()
{
    static const auto protocols = ffi::Protocols();
    return protocols;
}

[[maybe_unused]] const bool g_registered = [] {
    for (const auto& protocol : GetProtocols())
    {
        RegisterUnder<DcfMac>(protocol);
#if MULTIHOP_HAS_WPAN
        RegisterUnder<WpanMac>(protocol);
#endif
    }
    return true;
}();

} // namespace

std::string
ProtocolOf(TypeId tid)
{
    for (const auto& protocol : GetProtocols())
    {
        if (std::string(protocol.type_name) == tid.GetName())
        {
            return std::string(protocol.name);
        }
    }
    return tid.HasParent() ? ProtocolOf(tid.GetParent()) : "";
}

} // namespace ns3::multihop
