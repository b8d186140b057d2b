// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-protocol-types.h"

#include "multihop-dcf-mac.h"
#include "multihop-ffi.h"

#include "ns3/boolean.h"
#include "ns3/string.h"

namespace ns3::multihop
{

/// Keeps an attribute's value as text, under its key, for Rust to read when the MAC starts.
class OptionAccessor : public AttributeAccessor
{
  public:
    OptionAccessor(std::string key, Ptr<const AttributeChecker> checker)
        : m_key(std::move(key)),
          m_checker(checker)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto mac = dynamic_cast<DcfMac*>(object);
        if (!mac || mac->m_machine)
        {
            return false;
        }
        mac->m_options[m_key] = value.SerializeToString(m_checker);
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const auto mac = dynamic_cast<const DcfMac*>(object);
        return mac && value.DeserializeFromString(mac->m_options.at(m_key), m_checker);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::string m_key;
    Ptr<const AttributeChecker> m_checker;
};

namespace
{

std::string
TypeName(const ffi::ProtocolInfo& protocol)
{
    return "ns3::multihop::" + std::string(protocol.type_name);
}

Ptr<const AttributeChecker>
MakeOptionChecker(const ffi::OptionInfo& option)
{
    switch (option.value_type)
    {
    case ffi::OptionType::Switch:
        return MakeBooleanChecker();
    case ffi::OptionType::Count:
        return MakeUintegerChecker<uint32_t>(0, option.max);
    default:
        return MakeStringChecker();
    }
}

void
Register(const ffi::ProtocolInfo& protocol)
{
    const TypeId parent = DcfMac::GetTypeId();
    if (TypeName(protocol) == parent.GetName())
    {
        return;
    }
    TypeId tid(TypeName(protocol));
    tid.SetParent(parent).SetGroupName("Multihop").SetSize(sizeof(DcfMac)).AddConstructor<DcfMac>();
    for (const auto& option : protocol.options)
    {
        const std::string key(option.key);
        const auto checker = MakeOptionChecker(option);
        tid.AddAttribute(std::string(option.attribute),
                         std::string(option.help),
                         *checker->CreateValidValue(StringValue(std::string(option.initial))),
                         Create<OptionAccessor>(key, checker),
                         checker);
    }
}

[[maybe_unused]] const bool g_registered = [] {
    for (const auto& protocol : ffi::Protocols())
    {
        Register(protocol);
    }
    return true;
}();

} // namespace

std::string
ProtocolOf(TypeId tid)
{
    for (const auto& protocol : ffi::Protocols())
    {
        if (TypeName(protocol) == tid.GetName())
        {
            return std::string(protocol.name);
        }
    }
    return tid.HasParent() ? ProtocolOf(tid.GetParent()) : "";
}

} // namespace ns3::multihop
