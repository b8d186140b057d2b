//! The points at which a protocol departs from the DCF.

use std::fmt::Debug;

use super::{Channel, Config, HalfDuplex, Note, Outcome, Packet, Signal, Station};
use crate::wifi::{Header, Rate};
use crate::{Duration, Instant};

/// How one packet contends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Access {
    /// The idle time before the backoff counts: DIFS, PIFS or an AIFS. It must exceed SIFS.
    pub ifs: Duration,
    /// The contention window before any failure.
    pub cw_min: u32,
    /// The largest contention window.
    pub cw_max: u32,
    /// Whether to use RTS/CTS. Group frames never do.
    pub rts: bool,
    /// Whether its data frame is [marked](Header::marked).
    pub marked: bool,
}

/// How a station uses its radios. By default each is independent of the others.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Radios {
    /// Set if all channels share one transceiver.
    pub half_duplex: Option<HalfDuplex>,
    /// Whether an RTS or CTS sets the NAV of every channel.
    pub global_nav: bool,
    /// Whether each data frame ends in a byte from [`Policy::shim`], and is
    /// [marked](Header::marked) to say so.
    pub shim: bool,
}

/// An attempt to send a packet, which has just ended.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Attempt {
    /// The packet.
    pub packet: Packet,
    /// Where it was made.
    pub channel: Channel,
    /// When its first frame began.
    pub start: Instant,
    /// The rate of its data frame, had it come to that.
    pub rate: Rate,
    /// How it ended.
    pub outcome: Outcome,
    /// Whether the packet stays in the queue for another.
    pub will_retry: bool,
}

/// A frame that has just arrived intact, whoever it is for.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Reception {
    /// Where it was heard.
    pub channel: Channel,
    /// Its header.
    pub header: Header,
    /// The rate that it was sent at.
    pub rate: Rate,
    /// How strong it was, if the radio says.
    pub signal: Option<Signal>,
    /// Its shim, if it has one and the station [uses them](Radios::shim).
    pub shim: Option<u8>,
    /// Whether it is new data that goes to the layer above.
    pub delivered: bool,
}

/// A protocol, as its differences from the DCF.
///
/// Each `on_*` method runs after the DCF has reacted to the same event in the standard way, so
/// what a policy does to the [`Station`] overrides that reaction. Every default changes nothing.
#[allow(unused_variables)]
pub trait Policy: Debug + Send {
    /// How `packet` is to contend. Asked once, when it is queued.
    fn access(&mut self, packet: &Packet, standard: Access) -> Access {
        standard
    }

    /// Whether `packet`, at the head of the queue, must not contend for now.
    fn holds(&self, packet: &Packet) -> bool {
        false
    }

    /// The channel for an attempt that begins now, out of `available`, which is never empty.
    fn select_channel(&mut self, station: &mut Station, available: &[Channel]) -> Channel {
        available[0]
    }

    /// The rate for an attempt that begins now, out of [`Config::rates`], if the policy chooses one.
    /// Otherwise the owner does, as ns-3's station manager. It is not asked about a packet that has a
    /// rate of its own.
    fn choose_rate(&mut self, station: &Station, packet: &Packet) -> Option<Rate> {
        None
    }

    /// Whether every unicast frame needs RTS/CTS, whatever the owner plans. Asked once, at the start.
    fn needs_rts(&self) -> bool {
        false
    }

    /// Whether the RTS that the station sends now is [marked](Header::marked).
    fn marks_rts(&self, station: &Station) -> bool {
        false
    }

    /// How the station uses its radios. Asked once, at the start.
    fn radios(&self) -> Radios {
        Radios::default()
    }

    /// The [shim](Radios::shim) of the frame that takes `packet` out on `channel`.
    fn shim(&self, packet: &Packet, channel: Channel) -> u8 {
        0
    }

    /// Whether a NAV set by an RTS lapses when no frame follows, as 10.3.2.4 permits.
    fn resets_nav(&self) -> bool {
        true
    }

    /// How much longer than the interframe space to wait after a signal that was not decoded.
    /// Asked once, at the start; [`Station::set_carrier_grace`] changes it later.
    fn carrier_grace(&self, config: &Config) -> Duration {
        config.carrier_grace()
    }

    /// The note to keep with the data in `frame`, which is about to be delivered.
    fn note(&self, frame: &Reception) -> Option<Note> {
        None
    }

    /// A packet has joined the queue.
    fn on_enqueue(&mut self, station: &mut Station, packet: &Packet) {}

    /// A frame has arrived.
    fn on_frame(&mut self, station: &mut Station, frame: &Reception) {}

    /// An attempt has ended.
    fn on_outcome(&mut self, station: &mut Station, attempt: &Attempt) {}

    /// The owner has given up a packet whose last [`Attempt`] said that it would be retried.
    fn on_give_up(&mut self, station: &mut Station, packet: &Packet) {}

    /// When [`Self::on_timeout`] is due. Asked after every event.
    fn deadline(&self, station: &Station) -> Option<Instant> {
        None
    }

    /// The deadline has come. The policy must move or clear it, and may send a frame of its own
    /// through `radio`.
    fn on_timeout(&mut self, radio: &mut Sender<'_>) {}
}

/// The plain DCF.
impl Policy for () {}

/// The station at a policy's deadline, which is the one time when a policy may send.
#[derive(Debug)]
pub struct Sender<'a>(pub(super) &'a mut Station);

impl Sender<'_> {
    /// The station.
    pub fn station(&mut self) -> &mut Station {
        self.0
    }

    /// Sends a control frame now, without sensing and whatever the NAV says.
    ///
    /// Returns false, and sends nothing, if the radio is asleep, sending, about to answer a
    /// frame, or in an exchange of its own.
    pub fn send(&mut self, channel: Channel, header: Header, rate: Rate) -> bool {
        let free = self.0.is_free_to_send(channel);
        if free {
            self.0.transmit(channel, header, rate, None, false);
        }
        free
    }
}
