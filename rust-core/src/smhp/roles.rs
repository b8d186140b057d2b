//! A station's place in the pipeline, which it is told or learns from the traffic.
//!
//! To learn it, a source marks its own data frames. Whoever forwards a marked frame is N1, and
//! sends S_CTS when it overhears that next hop forward in turn. A source that gets an S_CTS
//! thereby knows that its path has three hops or more, and holds from then on.

use crate::dcf::{Note, Packet, PathPosition};
use crate::wifi::{Address, Header, Kind};
use crate::{Duration, Instant};

/// How long after forwarding a source's packet a station still acts as its N1.
const FIRST_RELAY_FOR: Duration = Duration::from_millis(250);
/// After so many holds in a row without an S_CTS, the path is taken to have become short.
const MAX_MISSED_S_CTS: u32 = 8;
/// One packet in so many is followed by a hold on trial, where no S_CTS could come without one.
const TRIAL_EVERY: u32 = 64;

#[derive(Debug, Default)]
pub(super) struct Roles {
    learns: bool,
    upstream: Option<Address>,
    downstream: Option<Address>,
    /// Whether the upstream neighbour is a source, and until when if that was learned.
    behind_source: Option<Option<Instant>>,
    /// As a source: the next hop of its last packet.
    last_next_hop: Option<Address>,
    /// As a source: the next hop that sends S_CTS.
    first_relay: Option<Address>,
    missed_s_cts: u32,
    /// As a source that does not hold: its packets since the last hold on trial.
    since_trial: u32,
    /// Whether it was told that it is the source.
    is_source: bool,
}

impl Roles {
    pub(super) fn learned() -> Self {
        Self { learns: true, ..Self::default() }
    }

    pub(super) fn at(position: Option<PathPosition>) -> Self {
        let Some(PathPosition { index, hops, upstream, downstream }) = position else {
            return Self::default();
        };
        Self {
            upstream,
            downstream,
            behind_source: (index == 1 && hops >= 3).then_some(None),
            first_relay: downstream.filter(|_| index == 0 && hops >= 3),
            is_source: index == 0,
            ..Self::default()
        }
    }

    /// The neighbour that packets come from.
    pub(super) fn upstream(&self) -> Option<Address> {
        self.upstream
    }

    /// The neighbour that they go on to.
    pub(super) fn downstream(&self) -> Option<Address> {
        self.downstream
    }

    /// Whether this station is the packet's source.
    pub(super) fn is_own(&self, packet: &Packet) -> bool {
        !packet.to.is_group() && if self.learns { packet.note.is_none() } else { self.is_source }
    }

    pub(super) fn marks(&self, packet: &Packet) -> bool {
        self.learns && self.is_own(packet)
    }

    /// Whether an S_CTS will follow this packet.
    pub(super) fn expects_s_cts(&self, packet: &Packet) -> bool {
        self.is_own(packet) && self.first_relay == Some(packet.to)
    }

    /// The source to tell of an RTS from `transmitter`, if this is N1 and that is N2.
    pub(super) fn source_behind(&self, now: Instant, transmitter: Address) -> Option<Address> {
        let current = self.behind_source?.is_none_or(|until| now <= until);
        self.upstream.filter(|_| current && self.downstream == Some(transmitter))
    }

    /// Who sent a data frame, and whether that was its source.
    pub(super) fn note(&self, header: &Header) -> Option<Note> {
        let Kind::Data { transmitter: Address([a, b, c, d, e, f]), .. } = header.kind else {
            return None;
        };
        self.learns.then(|| Note(u64::from_le_bytes([a, b, c, d, e, f, header.marked.into(), 0])))
    }

    /// The latest packet decides, so the roles follow a change of route.
    pub(super) fn on_sent(&mut self, now: Instant, packet: &Packet) {
        match packet.note.map(|Note(note)| note.to_le_bytes()) {
            _ if !self.learns => {}
            None => self.last_next_hop = Some(packet.to),
            Some([from @ .., from_source, _]) => {
                (self.upstream, self.downstream) = (Some(Address(from)), Some(packet.to));
                self.behind_source = (from_source != 0).then_some(Some(now + FIRST_RELAY_FOR));
            }
        }
    }

    /// Now and then, has a source that knows of no N1 hold once after this packet.
    pub(super) fn consider_trial(&mut self, packet: &Packet) {
        if self.learns && self.is_own(packet) && !self.expects_s_cts(packet) {
            self.since_trial = (self.since_trial + 1) % TRIAL_EVERY;
            if self.since_trial == 0 {
                (self.first_relay, self.missed_s_cts) = (Some(packet.to), MAX_MISSED_S_CTS - 1);
            }
        }
    }

    /// An S_CTS names no transmitter, so it is put down to the last next hop.
    pub(super) fn on_s_cts(&mut self) {
        if self.learns {
            (self.first_relay, self.missed_s_cts) = (self.last_next_hop, 0);
        }
    }

    pub(super) fn on_missing_s_cts(&mut self) {
        self.missed_s_cts = self.missed_s_cts.saturating_add(1);
        if self.learns && self.missed_s_cts >= MAX_MISSED_S_CTS {
            self.first_relay = None;
        }
    }
}
