// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PLAN_H
#define MULTIHOP_PLAN_H

#include "ns3/nstime.h"

#include <initializer_list>
#include <istream>
#include <map>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::multihop::sim
{

/**
 * What to simulate, or one part of that: a view of the JSON that the multihop command writes.
 *
 * The command has checked every value, placed the nodes and found the routes. Each method throws
 * std::runtime_error, naming the key, if the plan does not have what it asks for.
 */
class Plan
{
  public:
    /// Reads a whole plan.
    explicit Plan(std::istream& input);

    /// @return whether the key is there, and is not null
    bool Has(const std::string& key) const;

    /// @return the part under a key
    Plan operator[](const std::string& key) const;

    /// @return the items of this part, which is a list
    std::vector<Plan> GetItems() const;

    /// @return the value under a key. plan.cc lists the types that it can have.
    template <typename T>
    T Get(const std::string& key) const;

    /// @return the time under a key
    Time GetTime(const std::string& key) const;

    /// @return the one of `choices` whose word is under a key
    template <typename T>
    T Choose(const std::string& key, std::initializer_list<std::pair<const char*, T>> choices) const
    {
        const auto given = Get<std::string>(key);
        for (const auto& [word, choice] : choices)
        {
            if (given == word)
            {
                return choice;
            }
        }
        throw std::runtime_error("the worker does not know the " + key + " " + given);
    }

    /// Throws if a setting has not been read, since it would then have no effect.
    void CheckAllRead() const;

  private:
    struct Document;

    Plan(std::shared_ptr<Document> document, const nlohmann::json& part, bool isInList);
    const nlohmann::json& Find(const std::string& key) const;

    std::shared_ptr<Document> m_document;
    const nlohmann::json* m_part;
    bool m_isInList{false}; ///< What is read from the items of a list is not recorded.
};

} // namespace ns3::multihop::sim

#endif
