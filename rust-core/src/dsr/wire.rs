// SPDX-License-Identifier: GPL-2.0-or-later

//! The DSR Options header (RFC 4728, section 6), and our options for metrics and probes.

use std::net::Ipv4Addr;

use super::extras::{Extras, Measured};
use crate::Instant;

/// DSR's number in the IP header.
pub const PROTOCOL: u8 = 48;
/// The next header when nothing follows.
pub const NO_NEXT_HEADER: u8 = 59;
/// The most hops in a route, which is what the options have room for.
pub const MAX_HOPS: usize = 61;
/// The most times that a packet is salvaged.
pub const MAX_SALVAGE: u8 = 15;
/// The most neighbours that a probe lists.
pub const MAX_REPORTS: usize = 192;
/// The most numbers in a metric's option.
pub(super) const MAX_NUMBERS: usize = 63;

const PAD_N: u8 = 0;
const REQUEST: u8 = 1;
const REPLY: u8 = 2;
const ERROR: u8 = 3;
const AGE: u8 = 7;
pub(super) const FIRST_METRIC: u8 = 8;
pub(super) const LAST_METRIC: u8 = 30;
const PROBE: u8 = 31;
const ACK: u8 = 32;
const SOURCE_ROUTE: u8 = 96;
const ACK_REQUEST: u8 = 160;
const PAD_1: u8 = 224;
const NODE_UNREACHABLE: u8 = 1;
const OPTION_NOT_SUPPORTED: u8 = 3;
const REPORTS_PER_OPTION: usize = 48;

/// Why a header was not accepted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// It ends within an option.
    #[error("truncated header")]
    Truncated,
    /// Flow state, or an unknown option that may not be passed over.
    #[error("unsupported option")]
    Unsupported,
    /// An option has the wrong length, comes twice, or contradicts itself or the packet.
    #[error("malformed option")]
    Malformed,
}

/// A Route Request (6.2).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Request {
    /// Tells the initiator's requests apart.
    pub id: u16,
    /// What is looked for.
    pub target: Ipv4Addr,
    /// The relays so far.
    pub relays: Vec<Ipv4Addr>,
}

/// A Route Reply (6.3).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reply {
    /// Whether the last address is not a node, but one that the node before it serves.
    pub last_external: bool,
    /// The route after the initiator, with the target.
    pub addresses: Vec<Ipv4Addr>,
}

/// A Route Error for a node that is unreachable (6.4).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RouteError {
    /// The salvage count of the packet that failed.
    pub salvage: u8,
    /// Where the broken link begins.
    pub from: Ipv4Addr,
    /// Who is to be told.
    pub notify: Ipv4Addr,
    /// Where it ends.
    pub unreachable: Ipv4Addr,
}

/// An Acknowledgement (6.6).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ack {
    /// That of the request.
    pub id: u16,
    /// Who received the packet.
    pub from: Ipv4Addr,
    /// Who sent it.
    pub to: Ipv4Addr,
}

/// A Source Route (6.7).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SourceRoute {
    /// Whether the IP source is not a node, but an address that the first one listed serves.
    pub first_external: bool,
    /// The same of the IP destination and the last one listed.
    pub last_external: bool,
    /// How often the packet has been salvaged. If ever, the first node listed did it last.
    pub salvage: u8,
    /// The listed nodes that have yet to receive it.
    pub segments_left: u8,
    /// The nodes between the IP source and destination.
    pub addresses: Vec<Ipv4Addr>,
}

/// A metric's values.
#[derive(Debug, Clone, PartialEq)]
pub struct MetricOption {
    /// The option's type, which names the metric.
    pub kind: u8,
    /// At most 63.
    pub numbers: Vec<f32>,
}

/// What a node tells its neighbours of itself.
#[derive(Debug, Clone, PartialEq)]
pub struct Probe {
    /// Whether it is the large one of a pair.
    pub large: bool,
    /// The sender's data rate: in kb/s up to 60 Mb/s, and see [`Self::rate_field`] beyond.
    pub kbps: u16,
    /// Its idle share.
    pub idle: f32,
    /// Its failed attempts per packet.
    pub retries: f32,
    /// For each neighbour, the share of its small probes that arrive, in 255ths.
    pub reports: Vec<(Ipv4Addr, u8)>,
}

impl Probe {
    /// Up to here the field counts kb/s. Each unit beyond is 1 Mb/s.
    const EXACT_KBPS: u32 = 60_000;

    /// The field [`kbps`](Self::kbps) for a rate in kb/s.
    pub fn rate_field(kbps: u32) -> u16 {
        let beyond = (kbps.saturating_sub(Self::EXACT_KBPS) + 500) / 1_000;
        (kbps.min(Self::EXACT_KBPS) + beyond).try_into().unwrap_or(u16::MAX)
    }

    /// The sender's data rate in kb/s.
    pub fn rate_kbps(&self) -> u32 {
        let field = u32::from(self.kbps);
        field.min(Self::EXACT_KBPS) + field.saturating_sub(Self::EXACT_KBPS) * 1_000
    }
}

/// A DSR Options header. Its options are written in the order of these fields.
#[derive(Debug, Default, Clone, PartialEq)]
#[allow(missing_docs)]
pub struct Header {
    /// The protocol of what follows, if anything does.
    pub next: Option<u8>,
    pub error: Option<RouteError>,
    pub request: Option<Request>,
    pub reply: Option<Reply>,
    pub ack_request: Option<u16>,
    pub ack: Option<Ack>,
    pub route: Option<SourceRoute>,
    /// Of the request or reply if there is one, and otherwise of the source route.
    pub metric: Option<MetricOption>,
    pub probe: Option<Probe>,
}

/// Takes fields off the front of an option.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let field;
        (field, self.0) = self.0.split_first_chunk().ok_or(Error::Malformed)?;
        Ok(*field)
    }

    fn id(&mut self) -> Result<u16, Error> {
        self.take().map(u16::from_be_bytes)
    }

    fn number(&mut self) -> Result<f32, Error> {
        self.take().map(f32::from_be_bytes)
    }

    fn address(&mut self) -> Result<Ipv4Addr, Error> {
        Some(Ipv4Addr::from(self.take::<4>()?)).filter(|&it| is_unicast(it)).ok_or(Error::Malformed)
    }

    fn rest<T>(&mut self, item: fn(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        // No item is under four bytes, and whoever reads a list of addresses may add its two ends.
        let mut items = Vec::with_capacity(self.0.len() / 4 + 2);
        while !self.0.is_empty() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The data of our own options begins as a PadN would. Wireshark reads the data of an unknown
    /// option as further options, and so passes over it.
    fn own(&mut self) -> Result<(), Error> {
        let head = self.take()?;
        if head == [PAD_N, self.0.len() as u8] { Ok(()) } else { Err(Error::Malformed) }
    }
}

/// Whether a node can have this address.
pub fn is_unicast(address: Ipv4Addr) -> bool {
    !(address.is_unspecified() || address.is_broadcast() || address.is_multicast())
}

fn set<T>(place: &mut Option<T>, value: T) -> Result<(), Error> {
    place.replace(value).map_or(Ok(()), |_| Err(Error::Malformed))
}

impl Header {
    /// Reads the header at the start of `bytes`, and returns it with its length.
    pub fn parse(bytes: &[u8]) -> Result<(Self, usize), Error> {
        let (header, extras, len) = Self::parse_with_extras(bytes, Instant::ZERO)?;
        if extras.must_drop { Err(Error::Unsupported) } else { Ok((header, len)) }
    }

    pub(super) fn parse_with_extras(
        bytes: &[u8],
        now: Instant,
    ) -> Result<(Self, Extras, usize), Error> {
        let (&[next, flags, high, low], rest) =
            bytes.split_first_chunk().ok_or(Error::Truncated)?;
        if flags & 0x80 != 0 {
            return Err(Error::Unsupported);
        }
        let len = usize::from(u16::from_be_bytes([high, low]));
        let mut options = rest.get(..len).ok_or(Error::Truncated)?;
        let mut header = Self { next: (next != NO_NEXT_HEADER).then_some(next), ..Self::default() };
        let mut extras = Extras::default();
        while let Some((&kind, rest)) = options.split_first() {
            options = rest;
            if kind != PAD_1 {
                let (&len, rest) = rest.split_first().ok_or(Error::Truncated)?;
                let data;
                (data, options) = rest.split_at_checked(len.into()).ok_or(Error::Truncated)?;
                header.parse_option(kind, Fields(data), &mut extras, now)?;
            }
        }
        Ok((header, extras, 4 + len))
    }

    fn parse_option(
        &mut self,
        kind: u8,
        mut data: Fields<'_>,
        extras: &mut Extras,
        now: Instant,
    ) -> Result<(), Error> {
        match kind {
            PAD_N => return Ok(()),
            REQUEST => {
                let (id, target) = (data.id()?, data.address()?);
                set(&mut self.request, Request { id, target, relays: data.rest(Fields::address)? })?
            }
            REPLY => {
                let last_external = data.take::<1>()?[0] & 0x80 != 0;
                set(
                    &mut self.reply,
                    Reply { last_external, addresses: data.rest(Fields::address)? },
                )?
            }
            ERROR => {
                let whole = data.0;
                let [NODE_UNREACHABLE, salvage] = data.take()? else {
                    extras.keep(kind, whole);
                    return Ok(());
                };
                let (from, notify, unreachable) =
                    (data.address()?, data.address()?, data.address()?);
                set(
                    &mut self.error,
                    RouteError { salvage: salvage & 0xf, from, notify, unreachable },
                )?
            }
            ACK_REQUEST => set(&mut self.ack_request, data.id()?)?,
            ACK => set(
                &mut self.ack,
                Ack { id: data.id()?, from: data.address()?, to: data.address()? },
            )?,
            SOURCE_ROUTE => {
                let bits = data.id()?;
                let route = SourceRoute {
                    first_external: bits & 0x8000 != 0,
                    last_external: bits & 0x4000 != 0,
                    salvage: (bits >> 6 & 0xf) as u8,
                    segments_left: (bits & 0x3f) as u8,
                    addresses: data.rest(Fields::address)?,
                };
                set(&mut self.route, route)?
            }
            AGE => {
                data.own()?;
                extras.measured = Measured::from_age(u32::from_be_bytes(data.take()?), now);
            }
            FIRST_METRIC..=LAST_METRIC => {
                data.own()?;
                set(&mut self.metric, MetricOption { kind, numbers: data.rest(Fields::number)? })?
            }
            PROBE => {
                data.own()?;
                let (large, kbps) = (data.take::<1>()? != [0], data.id()?);
                let (idle, retries) = (data.number()?, data.number()?);
                let reports = data.rest(|data| Ok((data.address()?, data.take::<1>()?[0])))?;
                if !(0.0..=1.0).contains(&idle) || !(0.0..=f32::MAX).contains(&retries) || kbps == 0
                {
                    return Err(Error::Malformed);
                }
                let first = Probe { large, kbps, idle, retries, reports: Vec::new() };
                self.probe.get_or_insert(first).reports.extend(reports);
            }
            _ => {
                extras.take_unknown(kind, data.0);
                return Ok(());
            }
        }
        if data.0.is_empty() { Ok(()) } else { Err(Error::Malformed) }
    }

    /// The header's bytes.
    ///
    /// # Panics
    ///
    /// If an option is too long for its length field.
    pub fn emit(&self) -> Vec<u8> {
        self.emit_with_extras(&Extras::default(), Instant::ZERO)
    }

    pub(super) fn emit_with_extras(&self, extras: &Extras, now: Instant) -> Vec<u8> {
        let mut out = Writer(Vec::with_capacity(64));
        out.0.extend([self.next.unwrap_or(NO_NEXT_HEADER), 0, 0, 0]);
        if let Some(RouteError { salvage, from, notify, unreachable }) = self.error {
            out.option(ERROR, &[NODE_UNREACHABLE, salvage], &[from, notify, unreachable]);
        }
        if let Some(Request { id, target, relays }) = &self.request {
            let ([a, b], [c, d, e, f]) = (id.to_be_bytes(), target.octets());
            out.option(REQUEST, &[a, b, c, d, e, f], relays);
        }
        if let Some(reply) = &self.reply {
            out.option(REPLY, &[u8::from(reply.last_external) << 7], &reply.addresses);
        }
        if let Some(id) = self.ack_request {
            out.option(ACK_REQUEST, &id.to_be_bytes(), &[]);
        }
        if let Some(Ack { id, from, to }) = self.ack {
            out.option(ACK, &id.to_be_bytes(), &[from, to]);
        }
        if let Some(route) = &self.route {
            let bits = u16::from(route.first_external) << 15
                | u16::from(route.last_external) << 14
                | u16::from(route.salvage) << 6
                | u16::from(route.segments_left);
            out.option(SOURCE_ROUTE, &bits.to_be_bytes(), &route.addresses);
        }
        if let Some(metric) = &self.metric {
            out.own(metric.kind, metric.numbers.iter().flat_map(|number| number.to_be_bytes()));
        }
        if let Some(age) = extras.measured.age(now) {
            out.own(AGE, age.to_be_bytes().into_iter());
        }
        out.0.extend(&extras.unread);
        if let Some(probe) = &self.probe {
            let none = probe.reports.is_empty().then_some(&[][..]);
            for reports in probe.reports.chunks(REPORTS_PER_OPTION).chain(none) {
                let head = [probe.large.into()].into_iter().chain(probe.kbps.to_be_bytes());
                let numbers = [probe.idle, probe.retries].into_iter().flat_map(f32::to_be_bytes);
                let reports = reports
                    .iter()
                    .flat_map(|(node, share)| node.octets().into_iter().chain([*share]));
                out.own(PROBE, head.chain(numbers).chain(reports));
            }
        }
        // What follows must be aligned (6.1).
        match out.0.len().wrapping_neg() % 4 {
            _ if self.next.is_none() => {}
            0 => {}
            1 => out.0.push(PAD_1),
            missing => out.option(PAD_N, &[0][..missing - 2], &[]),
        }
        let len = (out.0.len() - 4) as u16;
        out.0[2..4].copy_from_slice(&len.to_be_bytes());
        out.0
    }
}

/// The Route Error by which `from` tells `notify` that it does not know the option `kind` (6.4.3).
pub(super) fn option_not_supported(
    kind: u8,
    salvage: u8,
    from: Ipv4Addr,
    notify: Ipv4Addr,
) -> Extras {
    let mut extras = Extras::default();
    let head = [OPTION_NOT_SUPPORTED, salvage];
    extras.keep(ERROR, &[&head[..], &from.octets(), &notify.octets(), &[kind]].concat());
    extras
}

struct Writer(Vec<u8>);

impl Writer {
    fn option(&mut self, kind: u8, head: &[u8], addresses: &[Ipv4Addr]) {
        let len = u8::try_from(head.len() + 4 * addresses.len()).expect("the option is too long");
        self.0.extend([kind, len]);
        self.0.extend(head);
        self.0.extend(addresses.iter().flat_map(Ipv4Addr::octets));
    }

    /// See [`Fields::own`].
    fn own(&mut self, kind: u8, data: impl Iterator<Item = u8>) {
        let start = self.0.len();
        self.0.extend([kind, 0, PAD_N, 0].into_iter().chain(data));
        let len = u8::try_from(self.0.len() - start - 2).expect("the option is too long");
        (self.0[start + 1], self.0[start + 3]) = (len, len - 2);
    }
}
