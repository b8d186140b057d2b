// SPDX-License-Identifier: GPL-2.0-or-later

#include "multihop-wifi-frames.h"

#include "multihop-shim-trailer.h"
#include "multihop-tags.h"

#include "ns3/buffer.h"

namespace ns3::multihop
{

namespace
{

/// Where headers turn into bytes and back.
Buffer&
GetScratch()
{
    // It is never freed, since ns-3's pool of buffers may be gone by then.
    static Buffer& scratch = []() -> Buffer& {
        auto& buffer = *new Buffer;
        buffer.AddAtStart(sizeof(RawHeader));
        return buffer;
    }();
    return scratch;
}

Ptr<const Packet>
AddShim(Ptr<const Packet> body, uint8_t shim)
{
    const auto extended = CopyWithoutNote(*body);
    ShimTrailer trailer;
    trailer.value = shim;
    extended->AddTrailer(trailer);
    return extended;
}

Ptr<const WifiMpdu>
RemoveShim(Ptr<const WifiMpdu> mpdu, uint8_t& shim)
{
    const auto body = mpdu->GetPacket()->Copy();
    ShimTrailer trailer;
    body->RemoveTrailer(trailer);
    shim = trailer.value;
    return Create<WifiMpdu>(body, mpdu->GetHeader());
}

Ptr<const Packet>
Pad(Ptr<const Packet> body, uint32_t bytes)
{
    const auto padded = body->Copy();
    padded->AddAtEnd(Create<Packet>(bytes));
    PaddingTag tag;
    tag.bytes = bytes;
    padded->AddPacketTag(tag);
    return padded;
}

Ptr<const WifiMpdu>
Unpad(Ptr<const WifiMpdu> mpdu)
{
    PaddingTag tag;
    if (!mpdu->GetHeader().IsData() || !mpdu->GetPacket()->PeekPacketTag(tag))
    {
        return mpdu;
    }
    const auto body = mpdu->GetPacket()->Copy();
    body->RemovePacketTag(tag);
    body->RemoveAtEnd(tag.bytes);
    return Create<WifiMpdu>(body, mpdu->GetHeader());
}

} // namespace

Mac48Address
RawHeader::GetSender() const
{
    Mac48Address sender;
    sender.CopyFrom(&bytes[10]);
    return sender;
}

WifiMacHeader
RawHeader::ToStock() const
{
    GetScratch().Begin().Write(bytes.data(), bytes.size());
    WifiMacHeader header;
    header.Deserialize(GetScratch().Begin());
    return header;
}

Ptr<Packet>
CopyWithoutNote(const Packet& body)
{
    const auto copy = body.Copy();
    NoteTag note;
    copy->RemovePacketTag(note);
    return copy;
}

Ptr<WifiMpdu>
MakeFrame(const RawHeader& header,
          Ptr<const Packet> body,
          std::optional<uint8_t> shim,
          uint32_t padding)
{
    if (!body)
    {
        body = Create<Packet>();
    }
    if (shim)
    {
        body = AddShim(body, *shim);
    }
    return Create<WifiMpdu>(padding > 0 ? Pad(body, padding) : body, header.ToStock());
}

Ptr<const WifiMpdu>
ReadFrame(Ptr<const WifiMpdu> frame, bool hasShim, RawHeader& header, uint32_t& size)
{
    frame = Unpad(frame);
    const auto& stock = frame->GetHeader();
    size = stock.GetSerializedSize();
    stock.Serialize(GetScratch().Begin());
    GetScratch().CopyData(header.bytes.data(), size);
    const bool isMarked = hasShim && stock.IsData() && compat::IsMoreData(stock);
    return isMarked && frame->GetPacketSize() > 0 ? RemoveShim(frame, header.bytes[size++]) : frame;
}

} // namespace ns3::multihop
