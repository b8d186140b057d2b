// SPDX-License-Identifier: GPL-2.0-or-later

#include "plan.h"

#include <nlohmann/json.hpp>
#include <set>

namespace ns3::multihop::sim
{

using nlohmann::json;

struct Plan::Document
{
    json root;
    std::set<const json*> opened; ///< Parts whose own keys are read one by one.
    std::set<const json*> read;
};

Plan::Plan(std::istream& input)
    : m_document(new Document{json::parse(input, nullptr, false), {}, {}}),
      m_part(&m_document->root)
{
    if (!m_part->is_object())
    {
        throw std::runtime_error("the plan is not JSON. Is the command of another build?");
    }
}

Plan::Plan(std::shared_ptr<Document> document, const json& part, bool isInList)
    : m_document(std::move(document)),
      m_part(&part),
      m_isInList(isInList)
{
}

bool
Plan::Has(const std::string& key) const
{
    const auto found = m_part->find(key);
    return found != m_part->end() && !found->is_null();
}

const json&
Plan::Find(const std::string& key) const
{
    if (!Has(key))
    {
        throw std::runtime_error("the plan lacks " + key);
    }
    const json& found = m_part->at(key);
    if (!m_isInList)
    {
        m_document->read.insert(&found);
    }
    return found;
}

Plan
Plan::operator[](const std::string& key) const
{
    const json& part = Find(key);
    if (!m_isInList && part.is_object())
    {
        m_document->opened.insert(&part);
    }
    return {m_document, part, m_isInList};
}

std::vector<Plan>
Plan::GetItems() const
{
    std::vector<Plan> items;
    for (const json& item : *m_part)
    {
        items.push_back({m_document, item, true});
    }
    return items;
}

template <typename T>
T
Plan::Get(const std::string& key) const
{
    try
    {
        return Find(key).get<T>();
    }
    catch (const json::exception&)
    {
        throw std::runtime_error("the plan has a bad value for " + key);
    }
}

template bool Plan::Get(const std::string&) const;
template uint32_t Plan::Get(const std::string&) const;
template uint64_t Plan::Get(const std::string&) const;
template double Plan::Get(const std::string&) const;
template std::string Plan::Get(const std::string&) const;
template std::vector<uint32_t> Plan::Get(const std::string&) const;
template std::vector<uint64_t> Plan::Get(const std::string&) const;
template std::vector<double> Plan::Get(const std::string&) const;
template std::vector<std::string> Plan::Get(const std::string&) const;
template std::map<std::string, std::string> Plan::Get(const std::string&) const;

Time
Plan::GetTime(const std::string& key) const
{
    return NanoSeconds(Get<uint64_t>(key));
}

void
Plan::CheckAllRead() const
{
    for (const auto& [key, value] : m_part->items())
    {
        const bool isEmpty = value.is_null() || (value.is_array() && value.empty());
        if (!isEmpty && m_document->read.count(&value) == 0)
        {
            throw std::runtime_error("the worker ignores the plan's " + key);
        }
        if (m_document->opened.count(&value) > 0)
        {
            Plan(m_document, value, false).CheckAllRead();
        }
    }
}

} // namespace ns3::multihop::sim
