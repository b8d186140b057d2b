// SPDX-License-Identifier: GPL-2.0-or-later

//! A source's side of the protocol, and its token bucket.

use std::collections::VecDeque;

use super::Settings;
use super::wire::{self, Kind, Message};
use crate::dcf::Handle;
use crate::{Duration, Instant, Rng};

/// A TCP receiver acknowledges every second segment (RFC 5681, section 4.2).
const SEGMENTS_PER_ACK: u16 = 2;

/// Something that the owner must do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// Send this to the gateway, with the TTL of [`Source::ttl`].
    Control([u8; wire::LEN]),
    /// Send the packet.
    Pass(Handle),
    /// Drop it: the flow is faster than its grant.
    Policed(Handle),
    /// Drop it: the flow has no grant.
    Refused(Handle),
    /// The gateway has allowed so many bits a second.
    Granted(u64),
}

/// A flow, from its first packet until it has been idle.
#[derive(Debug)]
struct ActiveFlow {
    since: Instant,
    last_packet: Instant,
    ask_at: Instant,
    /// Until when its first packets wait for an answer.
    hold_until: Option<Instant>,
    grant: Option<Message>,
}

/// Asks for one flow's rate, and keeps the flow within the answer.
///
/// A flow of datagrams is policed: what exceeds the grant is dropped. A [TCP](Self::for_tcp) flow is
/// paced: its packets wait instead.
///
/// After each event, drain [`poll_output`](Self::poll_output) and read
/// [`poll_timeout`](Self::poll_timeout). A grant does not cover the instant at which it ends.
#[derive(Debug)]
pub struct Source {
    settings: Settings,
    rate: u64,
    size: u16,
    ttl: u8,
    is_tcp: bool,
    /// See [`Self::set_busy`].
    is_busy: bool,
    rng: Rng,
    active: Option<ActiveFlow>,
    held: VecDeque<(Handle, u32)>,
    bucket_bits: f64,
    refilled_at: Instant,
    outputs: VecDeque<Output>,
}

impl Source {
    /// The TTL of its datagrams, unless it is [limited](Self::with_hop_limit).
    pub const TTL: u8 = 254;

    /// A source that wants `rate` bits a second, in packets of up to `size` bytes.
    pub fn new(settings: Settings, rate: u64, size: u16, seed: u64) -> Self {
        let bucket_bits = 8.0 * f64::from(size) * f64::from(settings.bucket);
        Self {
            settings,
            rate,
            size,
            ttl: Self::TTL,
            is_tcp: false,
            is_busy: false,
            rng: Rng::new(seed),
            active: None,
            held: VecDeque::new(),
            bucket_bits,
            refilled_at: Instant::ZERO,
            outputs: VecDeque::new(),
        }
    }

    /// The same, below a routing protocol that lowers each TTL to `hops`, as DSR does. The gateway
    /// can count hops only from the TTL with which a request really sets out.
    pub fn with_hop_limit(self, hops: u8) -> Self {
        Self { ttl: hops.min(Self::TTL), ..self }
    }

    /// The same, for TCP. Each packet waits until the grant covers it, and is refused only by
    /// [`stop`](Self::stop). The owner limits how many wait.
    pub fn for_tcp(self) -> Self {
        Self { is_tcp: true, ..self }
    }

    /// The TTL of its datagrams.
    pub fn ttl(&self) -> u8 {
        self.ttl
    }

    /// Takes a packet of `len` bytes from the application.
    pub fn offer(&mut self, now: Instant, handle: Handle, len: u32) {
        let hold_until = (!self.is_tcp).then_some(now + self.settings.lease);
        let active = self.active.get_or_insert_with(|| {
            log::info!("the flow begins, and asks for {} b/s", self.rate);
            ActiveFlow { since: now, last_packet: now, ask_at: now, hold_until, grant: None }
        });
        active.last_packet = now;
        let has_room = self.held.len() < self.settings.bucket as usize;
        if self.is_tcp || (active.hold_until.is_some() && has_room) {
            self.held.push_back((handle, len));
        } else {
            self.police(now, handle, len);
        }
        self.handle_timeout(now);
    }

    /// Counts `len` bytes against the grant that were sent without being offered, such as TCP's
    /// retransmissions. The next packets wait for that.
    pub fn charge(&mut self, now: Instant, len: u32) {
        self.refill(now);
        self.bucket_bits -= 8.0 * f64::from(len);
    }

    /// Says whether packets that have passed are still unacknowledged. While they are, the flow keeps
    /// its share, however long it offers nothing.
    pub fn set_busy(&mut self, now: Instant, is_busy: bool) {
        if let Some(active) = self.active.as_mut().filter(|_| self.is_busy) {
            active.last_packet = now;
        }
        self.is_busy = is_busy;
    }

    /// Takes a datagram from the gateway.
    pub fn receive(&mut self, now: Instant, bytes: &[u8]) {
        self.refill(now);
        let allowed = self.allowed(now);
        let (Some(active), Some(grant)) = (&mut self.active, Message::parse(bytes)) else { return };
        let newest = active.grant.map_or(active.since, |known| known.sent);
        if grant.kind == Kind::Grant && (newest..=now).contains(&grant.sent) {
            if active.grant.is_none() || grant.rate != allowed {
                log::info!("the flow may send {} b/s", grant.rate);
            }
            let renewal = grant.sent + Duration::from_nanos(self.settings.lease.as_nanos() / 3);
            (active.grant, active.ask_at) = (Some(grant), active.ask_at.max(renewal));
            self.outputs.push_back(Output::Granted(grant.rate));
            if !self.is_tcp {
                self.stop_holding(now);
            }
            // The flow may have fallen idle while it waited.
            self.handle_timeout(now);
        }
    }

    /// Does whatever is due at `now`.
    pub fn handle_timeout(&mut self, now: Instant) {
        if self.active.as_ref().is_some_and(|it| it.hold_until.is_some_and(|end| end <= now)) {
            log::info!("no grant came, so the flow's packets are refused until one does");
            self.stop_holding(now);
        }
        if self.is_tcp {
            self.pass_covered(now);
        }
        let is_idle = self.idle_at().is_some_and(|idle| idle <= now);
        match &mut self.active {
            Some(_) if is_idle => self.stop(now),
            Some(active) if active.ask_at <= now => {
                if active.grant.is_some_and(|grant| grant.sent + self.settings.lease <= now) {
                    log::debug!("the grant has lapsed, and the flow asks again");
                }
                // At random, or two sources whose requests have met would meet again.
                let wait = self.settings.retry.as_nanos() as f64 * (0.75 + self.rng.unit() / 2.0);
                active.ask_at = now + Duration::from_nanos(wait as u64);
                self.send_control(now, Kind::Request);
            }
            _ => {}
        }
    }

    /// Ends the flow, until its next packet.
    pub fn stop(&mut self, now: Instant) {
        if self.is_tcp {
            self.outputs.extend(self.held.drain(..).map(|(handle, _)| Output::Refused(handle)));
        }
        self.stop_holding(now);
        self.refill(now);
        if self.active.take().is_some() {
            log::info!("the flow ends, and gives its share back");
            // A nanosecond earlier, so that it cannot undo a request of this same instant.
            self.send_control(now - Duration::from_nanos(1), Kind::Release);
        }
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// When [`handle_timeout`](Self::handle_timeout) is next due.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let active = self.active.as_ref()?;
        [Some(active.ask_at), active.hold_until, self.idle_at(), self.covered_at()]
            .into_iter()
            .flatten()
            .min()
    }

    /// The bits a second that it may send at `now`.
    pub fn allowed(&self, now: Instant) -> u64 {
        let grant = self.active.as_ref().and_then(|active| active.grant);
        grant.filter(|grant| now < grant.sent + self.settings.lease).map_or(0, |grant| grant.rate)
    }

    fn idle_at(&self) -> Option<Instant> {
        let is_waiting = self.is_busy || !self.held.is_empty();
        let active = self.active.as_ref().filter(|it| it.hold_until.is_none() && !is_waiting)?;
        // A slow flow must keep its grant between packets, or its bucket would not fill.
        let two_packets = 16_000_000_000 * u64::from(self.size) / self.rate.max(1);
        Some(active.last_packet + self.settings.idle_timeout.max(Duration::from_nanos(two_packets)))
    }

    /// When the bucket will cover the first packet of a TCP flow, if the present grant lasts so long.
    fn covered_at(&self) -> Option<Instant> {
        let &(_, len) = self.held.front().filter(|_| self.is_tcp)?;
        let grant = self.active.as_ref()?.grant.filter(|grant| grant.rate > 0)?;
        // A packet that is larger than the bucket goes when that is full, and leaves a debt.
        let missing = (8.0 * f64::from(len)).min(self.depth()) - self.bucket_bits;
        let wait = Duration::from_nanos((1e9 * missing / grant.rate as f64).ceil() as u64);
        let left = grant.sent + self.settings.lease - self.refilled_at;
        (wait < left).then(|| self.refilled_at + wait)
    }

    fn pass_covered(&mut self, now: Instant) {
        while self.allowed(now) > 0
            && self.covered_at().is_some_and(|at| at <= now)
            && let Some((handle, len)) = self.held.pop_front()
        {
            self.charge(now, len);
            self.active.iter_mut().for_each(|active| active.last_packet = now);
            self.outputs.push_back(Output::Pass(handle));
        }
        // So that no deadline stays in the past when the grant has lapsed.
        self.refill(now);
    }

    /// The most bits in the bucket.
    fn depth(&self) -> f64 {
        8.0 * f64::from(self.size) * f64::from(self.settings.bucket)
    }

    /// The mean payload of the packets that the flow puts on the chain. TCP's acknowledgements are
    /// among them, so the gateway's model counts their airtime too.
    fn mean_size(&self) -> u16 {
        if self.is_tcp { self.size - self.size / (SEGMENTS_PER_ACK + 1) } else { self.size }
    }

    fn send_control(&mut self, sent: Instant, kind: Kind) {
        let message = Message {
            kind,
            ttl: self.ttl,
            size: self.mean_size(),
            sent,
            lease: self.settings.lease,
            rate: self.rate,
        };
        self.outputs.push_back(Output::Control(message.emit()));
    }

    fn stop_holding(&mut self, now: Instant) {
        self.active.iter_mut().for_each(|active| active.hold_until = None);
        for (handle, len) in std::mem::take(&mut self.held) {
            self.police(now, handle, len);
        }
    }

    /// Adds what the present grant has earned.
    fn refill(&mut self, now: Instant) {
        let grant = self.active.as_ref().and_then(|active| active.grant);
        let earned = grant.map_or(0.0, |it| {
            it.rate as f64
                * (now.min(it.sent + self.settings.lease) - self.refilled_at).as_secs_f64()
        });
        self.bucket_bits = self.depth().min(self.bucket_bits + earned);
        self.refilled_at = now;
    }

    fn police(&mut self, now: Instant, handle: Handle, len: u32) {
        self.refill(now);
        let bits = 8.0 * f64::from(len);
        // Times are whole nanoseconds, so a flow at exactly its rate may be part of a bit early.
        let output = match self.allowed(now) {
            0 => Output::Refused(handle),
            _ if self.bucket_bits + 1.0 < bits => Output::Policed(handle),
            _ => {
                self.bucket_bits -= bits;
                Output::Pass(handle)
            }
        };
        self.outputs.push_back(output);
    }
}
