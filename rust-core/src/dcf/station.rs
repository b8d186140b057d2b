//! The state of one station, and the view of it that a policy gets.

use std::collections::VecDeque;

use super::lane::Lane;
use super::medium::Medium;
use super::receiver::Reply;
use super::sender::Exchange;
use super::transceiver::Transceiver;
use super::{
    Action, BusyPeriod, Category, Channel, Config, DropReason, Output, Packet, Policy, Radios,
    Stats, Transmit,
};
use crate::wifi::{Header, Rate};
use crate::{Duration, Instant, Rng};

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(super) enum Power {
    #[default]
    On,
    Asleep,
    Off,
}

/// One radio, and the channel that it is tuned to.
#[derive(Debug, Default)]
pub(super) struct Radio {
    pub(super) medium: Medium,
    pub(super) power: Power,
    pub(super) reply: Option<Reply>,
    /// The end of the latest exchange that an overheard RTS or CTS has announced.
    pub(super) reserved_until: Instant,
}

/// A station, as its [`Policy`] may read and steer it.
///
/// Methods that take a channel panic if the station does not have it.
#[derive(Debug)]
pub struct Station {
    pub(super) config: Config,
    pub(super) now: Instant,
    pub(super) radios: Vec<Radio>,
    pub(super) uses: Radios,
    /// Present if several channels share it.
    pub(super) transceiver: Option<Transceiver>,
    /// The only channel that counts as available, if there is one.
    pub(super) bound_channel: Option<Channel>,
    /// Where and until when a command is expected, before which the station begins nothing.
    pub(super) expected_command: Option<(Channel, Instant)>,
    pub(super) lanes: Vec<Lane>,
    /// The lane of the present exchange, or else of the last. The backoff that a policy sets is its.
    pub(super) active_lane: usize,
    pub(super) exchange: Option<Exchange>,
    /// What comes before the interframe space after a signal that was not decoded.
    pub(super) carrier_grace: Duration,
    /// See [`Policy::needs_rts`].
    pub(super) needs_rts: bool,
    pub(super) stats: Stats,
    /// The end of the last frame in the load.
    pub(super) load_end: Instant,
    pub(super) actions: VecDeque<Action>,
    /// Numbers for the next backoffs, if the owner supplies them.
    pub(super) draws: VecDeque<f64>,
    rng: Rng,
}

impl Station {
    pub(super) fn new(
        config: Config,
        policy: &dyn Policy,
        seed: u64,
        draws: &[f64],
        now: Instant,
    ) -> Self {
        let mut radios: Vec<_> = (0..config.channels).map(|_| Radio::default()).collect();
        radios.iter_mut().for_each(|radio| radio.medium.restart(now));
        let uses = policy.radios();
        let mut station = Self {
            now,
            radios,
            uses,
            transceiver: uses.half_duplex.filter(|_| config.channels > 1).map(Transceiver::new),
            bound_channel: None,
            expected_command: None,
            lanes: Lane::all(&config),
            active_lane: config.edca.map_or(0, |_| Category::BestEffort as usize),
            exchange: None,
            carrier_grace: policy.carrier_grace(&config),
            stats: Stats::default(),
            load_end: now,
            needs_rts: policy.needs_rts(),
            actions: VecDeque::new(),
            draws: draws.iter().copied().collect(),
            rng: Rng::new(seed),
            config,
        };
        // Stations that start together must not all send together.
        for lane in 0..station.lanes.len() {
            station.in_lane(lane, Self::back_off_anew);
        }
        station
    }

    /// The time of the event being handled.
    pub fn now(&self) -> Instant {
        self.now
    }

    /// The station's settings.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The station's random numbers.
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// The packet that is being sent, or is next.
    pub fn head(&self) -> Option<&Packet> {
        self.lane().queue.head().map(|entry| &entry.packet)
    }

    /// When `channel` became idle by carrier and NAV, or will if nothing more is heard.
    pub fn idle_at(&self, channel: Channel) -> Instant {
        self.radio(channel).medium.idle_at()
    }

    /// Makes `channel` the only one on which the backoff counts and an attempt begins, until it is
    /// called with `None`.
    pub fn bind(&mut self, channel: Option<Channel>) {
        self.bound_channel = channel;
        // Slots that another channel was idle for until now must not count in hindsight.
        let now = self.now;
        self.lanes.iter_mut().for_each(|lane| lane.backoff.freeze(now));
    }

    /// When the station's last frame on `channel` ended, or will.
    pub fn sent_until(&self, channel: Channel) -> Instant {
        self.radio(channel).medium.radio_end()
    }

    /// The latest busy period on `channel`, unless a frame has been decoded in it. Until it has
    /// ended, one still may be.
    pub fn undecoded(&self, channel: Channel) -> Option<BusyPeriod> {
        self.radio(channel).medium.undecoded()
    }

    /// Replaces the backoff in progress with a set time, and shrinks the window to its smallest.
    /// If the medium has not been idle for the interframe space by then, access waits for that.
    pub fn retry_at(&mut self, time: Instant) {
        self.set_backoff(0);
        let time = time.max(self.now);
        self.lane_mut().backoff.start(0, time);
        self.lane_mut().backoff.reset_window();
        self.radios.iter_mut().for_each(|radio| radio.medium.forget_timeout());
    }

    /// Replaces the backoff in progress. The interframe space still comes first.
    pub fn set_backoff(&mut self, slots: u32) {
        log::trace!("backoff of {slots} slots");
        let now = self.now;
        self.lane_mut().backoff.start(slots, now);
        self.lane_mut().immediate_access = false;
        self.actions.push_back(Action::Backoff(self.lane().category, slots));
    }

    /// Keeps the backoff in progress from counting down before `time`.
    pub fn delay_backoff(&mut self, time: Instant) {
        self.lane_mut().backoff.freeze(time);
    }

    /// Replaces the backoff in progress with a draw from the contention window (10.3.3).
    pub fn draw_backoff(&mut self) {
        let window = self.lane().backoff.window(&self.lane().access());
        // Stock ns-3 has a stream for each category, and the owner supplies that of best effort.
        let is_supplied = self.lane().category == Category::BestEffort;
        let slots = match is_supplied.then(|| self.draws.pop_front()).flatten() {
            Some(draw) => ((draw * (f64::from(window) + 1.0)) as u32).min(window),
            None => self.rng.up_to(window),
        };
        self.set_backoff(slots);
    }

    /// Tells of the window, which may have changed, and draws from it.
    pub(super) fn back_off_anew(&mut self) {
        let lane = self.lane();
        self.actions.push_back(Action::Window(lane.category, lane.backoff.window(&lane.access())));
        self.draw_backoff();
    }

    pub(super) fn output(&mut self, output: Output) {
        self.actions.push_back(Action::Output(output));
    }

    /// Sets whether the next attempts for the first packet use RTS/CTS.
    pub fn set_rts(&mut self, on: bool) {
        if let Some(entry) = self.lane_mut().queue.head_mut() {
            (entry.access.rts, entry.rts_is_decided) = (on, true);
        }
    }

    /// Replaces what [`Policy::carrier_grace`] gave at the start.
    pub fn set_carrier_grace(&mut self, grace: Duration) {
        self.carrier_grace = grace;
    }

    /// Makes the NAV of `channel` last at least until `end`.
    pub fn extend_nav(&mut self, channel: Channel, end: Instant) {
        self.update_medium(channel, |medium| medium.extend_nav(end, None));
    }

    pub(super) fn radio(&self, channel: Channel) -> &Radio {
        &self.radios[usize::from(channel.0)]
    }

    pub(super) fn radio_mut(&mut self, channel: Channel) -> &mut Radio {
        &mut self.radios[usize::from(channel.0)]
    }

    /// Each of the station's channels.
    pub fn channels(&self) -> impl Iterator<Item = Channel> + use<> {
        (0..self.config.channels).map(Channel)
    }

    /// Changes a channel's medium, and reports what that does to its NAV.
    pub(super) fn update_medium(&mut self, channel: Channel, change: impl FnOnce(&mut Medium)) {
        let now = self.now;
        let medium = &mut self.radio_mut(channel).medium;
        let before = medium.nav_end().max(now);
        change(medium);
        let after = medium.nav_end().max(now);
        if after != before {
            self.output(Output::Nav(channel, after));
        }
    }

    pub(super) fn lane(&self) -> &Lane {
        &self.lanes[self.active_lane]
    }

    pub(super) fn lane_mut(&mut self) -> &mut Lane {
        &mut self.lanes[self.active_lane]
    }

    /// Acts on `lane` as if it were the active one.
    pub(super) fn in_lane(&mut self, lane: usize, act: impl FnOnce(&mut Self)) {
        let active = std::mem::replace(&mut self.active_lane, lane);
        act(self);
        self.active_lane = active;
    }

    /// Until when [`Radios::global_nav`] silences every channel.
    pub(super) fn global_nav_end(&self) -> Instant {
        let radios = self.radios.iter().filter(|_| self.uses.global_nav);
        radios.map(|it| it.medium.nav_end().min(it.reserved_until)).max().unwrap_or_default()
    }

    pub(super) fn shim_len(&self) -> u32 {
        self.uses.shim.into()
    }

    pub(super) fn is_free_to_send(&self, channel: Channel) -> bool {
        let radio = self.radio(channel);
        radio.power == Power::On
            && radio.reply.is_none()
            && !radio.medium.radio_in_use(self.now)
            && self.exchange.is_none_or(|exchange| exchange.channel != channel)
    }

    /// Puts a frame on the air, and returns when it will end.
    pub(super) fn transmit(
        &mut self,
        channel: Channel,
        header: Header,
        rate: Rate,
        body: Option<(Packet, Option<u8>)>,
        opens_attempt: bool,
    ) -> Instant {
        log::debug!("sending {header}");
        let len = body.map_or(header.frame_len(0), |(packet, _)| {
            self.config.data_len(packet.len + self.shim_len())
        });
        let tid = self.config.edca.and(body).map(|(packet, _)| packet.user_priority);
        let airtime = self.config.timing.airtime(len, rate);
        let now = self.now;
        self.radio_mut(channel).medium.on_tx(now, now + airtime);
        let (body, shim) = body.map_or((None, None), |(packet, shim)| (Some(packet.handle), shim));
        let padding = self.config.timing.padding(len, rate);
        self.output(Output::Transmit(Transmit {
            channel,
            header,
            tid,
            rate,
            body,
            shim,
            opens_attempt,
            padding,
            airtime,
        }));
        now + airtime
    }

    pub(super) fn drop_packet(&mut self, packet: Packet, reason: DropReason) {
        log::info!("dropping a packet for {}: {reason:?}", packet.to);
        self.output(Output::Dropped(packet.handle, reason));
    }
}
