// SPDX-License-Identifier: GPL-2.0-or-later

#include "plan.h"

#include <iterator>

namespace ns3::multihop::sim
{

Row::Row(std::string key, std::vector<std::string> words)
    : m_key(std::move(key)),
      m_words(std::move(words))
{
}

size_t
Row::GetSize() const
{
    return m_words.size();
}

Plan::Plan(std::istream& input)
{
    for (std::string line; std::getline(input, line);)
    {
        std::istringstream words(line);
        if (std::string key; words >> key)
        {
            using Words = std::istream_iterator<std::string>;
            m_rows[key].emplace_back(key, std::vector<std::string>(Words(words), Words()));
        }
    }
}

bool
Plan::Has(const std::string& key) const
{
    return m_rows.count(key) > 0;
}

const std::vector<Row>&
Plan::GetRows(const std::string& key) const
{
    static const std::vector<Row> none;
    return Has(key) ? m_rows.at(key) : none;
}

} // namespace ns3::multihop::sim
