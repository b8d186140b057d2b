// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-options.h"

#include "multihop-warning.h"

#include "ns3/boolean.h"
#include "ns3/data-rate.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <sstream>

namespace ns3::multihop
{

/// Keeps an attribute's value as text, for Rust to read at the start.
class OptionAccessor : public AttributeAccessor
{
  public:
    OptionAccessor(std::string name, Ptr<const AttributeChecker> checker, LateSet late)
        : m_name(std::move(name)),
          m_checker(checker),
          m_late(late)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        const auto holder = dynamic_cast<OptionHolder*>(object);
        if (!holder || (holder->HasStarted() && m_late == LateSet::FAILS))
        {
            return false;
        }
        if (holder->HasStarted())
        {
            WarnOfLateSet(m_name);
            return true;
        }
        // ns-3 writes times and real numbers to only six digits.
        std::ostringstream text;
        text.precision(17);
        if (const auto time = dynamic_cast<const TimeValue*>(&value))
        {
            text << time->Get().GetNanoSeconds() << "ns";
        }
        else if (const auto number = dynamic_cast<const DoubleValue*>(&value))
        {
            text << number->Get();
        }
        else
        {
            text << value.SerializeToString(m_checker);
        }
        holder->m_options[m_name] = text.str();
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const auto holder = dynamic_cast<const OptionHolder*>(object);
        return holder && value.DeserializeFromString(holder->m_options.at(m_name), m_checker);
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
    std::string m_name;
    Ptr<const AttributeChecker> m_checker;
    LateSet m_late;
};

namespace
{

Ptr<const AttributeChecker>
MakeOptionChecker(const ffi::OptionInfo& option)
{
    switch (option.value_type)
    {
    case ffi::OptionType::Switch:
        return MakeBooleanChecker();
    case ffi::OptionType::Count:
        return MakeUintegerChecker<uint32_t>(option.min, option.max);
    case ffi::OptionType::Number:
        return MakeDoubleChecker<double>(option.min, option.max);
    case ffi::OptionType::BitRate:
        return MakeDataRateChecker();
    case ffi::OptionType::Time:
        return MakeTimeChecker(NanoSeconds(static_cast<uint64_t>(option.min)),
                               NanoSeconds(static_cast<uint64_t>(option.max)));
    default:
        return MakeStringChecker();
    }
}

} // namespace

TypeId
AddOptions(TypeId tid, const rust::Vec<ffi::OptionInfo>& options, LateSet late)
{
    for (const auto& option : options)
    {
        const std::string name(option.attribute);
        const auto checker = MakeOptionChecker(option);
        tid.AddAttribute(name,
                         std::string(option.help),
                         *checker->CreateValidValue(StringValue(std::string(option.initial))),
                         Create<OptionAccessor>(name, checker, late),
                         checker);
    }
    return tid;
}

TypeId
AddOwnOptions(TypeId tid, LateSet late)
{
    return AddOptions(tid, ffi::OptionsOf(tid.GetName()), late);
}

rust::Vec<ffi::OptionValue>
ToRust(const std::map<std::string, std::string>& options)
{
    rust::Vec<ffi::OptionValue> values;
    for (const auto& [name, value] : options)
    {
        values.push_back({name, rust::String::lossy(value)});
    }
    return values;
}

std::string
Describe(TypeId tid, const ffi::ConfigError& error)
{
    return error.setting.empty() ? ""
                                 : tid.GetName() + ": " + std::string(error.setting) + " " +
                                       std::string(error.problem);
}

Counters
FromRust(const rust::Vec<ffi::Counter>& counters)
{
    Counters named;
    for (const auto& counter : counters)
    {
        named.emplace(std::string(counter.name), counter.value);
    }
    return named;
}

uint64_t
CountRustAllocations()
{
    return ffi::Allocations();
}

} // namespace ns3::multihop
