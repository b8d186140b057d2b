// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_REACH_H
#define MULTIHOP_REACH_H

// An explicit instantiation may name a private member. That is how the module reaches a few of
// ns-3's without a patch to ns-3.

namespace ns3::multihop::stock
{

template <typename Name, auto MEMBER>
struct Reach
{
    friend auto Member(Name)
    {
        return MEMBER;
    }
};

/// Lets Get<Name>() and Call<Name>() reach `member`. Use it in this namespace, once for each name.
#define MULTIHOP_REACH(Name, member)                                                               \
    struct Name                                                                                    \
    {                                                                                              \
    };                                                                                             \
    auto Member(Name);                                                                             \
    template struct Reach<Name, &member>

template <typename Name, typename Object>
auto&
Get(Object& object)
{
    return object.*Member(Name{});
}

template <typename Name, typename Object, typename... Args>
void
Call(Object& object, const Args&... args)
{
    (object.*Member(Name{}))(args...);
}

} // namespace ns3::multihop::stock

#endif
