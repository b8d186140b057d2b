// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_TAGS_H
#define MULTIHOP_TAGS_H

#include "ns3/mac48-address.h"
#include "ns3/tag.h"

#include <type_traits>

namespace ns3::multihop
{

/// A packet tag that holds the plain struct `Fields`, which names it in `NAME`.
/// @ingroup multihop
template <typename Fields>
class PlainTag : public Tag, public Fields
{
    static_assert(std::is_trivially_copyable_v<Fields>);

  public:
    /// @return the TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId(Fields::NAME)
                                .SetParent<Tag>()
                                .SetGroupName("Multihop")
                                .template AddConstructor<PlainTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(Fields);
    }

    void Serialize(TagBuffer buffer) const override
    {
        const Fields fields = *this;
        buffer.Write(reinterpret_cast<const uint8_t*>(&fields), sizeof(fields));
    }

    void Deserialize(TagBuffer buffer) override
    {
        Fields fields;
        buffer.Read(reinterpret_cast<uint8_t*>(&fields), sizeof(fields));
        static_cast<Fields&>(*this) = fields;
    }

    void Print(std::ostream& os) const override
    {
        os << Fields::NAME;
    }
};

/// A policy's note, kept from a packet's delivery to its forwarding.
/// @ingroup multihop
struct NoteFields
{
    static constexpr const char* NAME = "ns3::multihop::NoteTag";
    uint64_t note{0};     ///< What the policy wrote.
    Mac48Address station; ///< The only station that may read it.
};

/// How much of a frame's end is padding.
/// @ingroup multihop
struct PaddingFields
{
    static constexpr const char* NAME = "ns3::multihop::PaddingTag";
    uint32_t bytes{0}; ///< The length of the padding.
};

/// A packet's entry in the FlowLedger.
/// @ingroup multihop
struct LedgerFields
{
    static constexpr const char* NAME = "ns3::multihop::LedgerTag";
    uint64_t id{0}; ///< The entry's number.
};

/// Asks a DcfMac to send one packet at a rate of its own.
/// @ingroup multihop
struct RateFields
{
    static constexpr const char* NAME = "ns3::multihop::RateTag";
    uint32_t kbps{0}; ///< A rate that the PHY has.
};

/// DSR's name for a packet that it has given to the MAC.
/// @ingroup multihop
struct TokenFields
{
    static constexpr const char* NAME = "ns3::multihop::TokenTag";
    uint32_t token{0}; ///< The name.
};

using RateTag = PlainTag<RateFields>;
using TokenTag = PlainTag<TokenFields>;
using NoteTag = PlainTag<NoteFields>;
using PaddingTag = PlainTag<PaddingFields>;
using LedgerTag = PlainTag<LedgerFields>;

} // namespace ns3::multihop

#endif
