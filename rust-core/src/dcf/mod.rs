//! The IEEE 802.11 distributed coordination function, for an ad hoc station.

mod backoff;
mod bandwidth;
mod config;
mod contention;
mod duplicates;
mod edca;
mod io;
mod lane;
mod medium;
mod owner;
mod policy;
mod priority;
mod protocol;
mod queue;
mod receiver;
mod sender;
mod sensing;
mod station;
mod stats;
mod transceiver;

pub use crate::settings::ConfigError;
pub use bandwidth::{Bandwidth, Meter};
pub use config::{Config, FrameTiming, Framing, PathPosition, RetryRule, TYPE};
pub use edca::{Category, Contention, Edca};
pub use io::{
    Channel, Discard, DropReason, Handle, Note, Outcome, Output, Packet, PhyEvent, Signal, Transmit,
};
pub use medium::BusyPeriod;
pub use owner::{Action, Plan};
pub use policy::{Access, Attempt, Policy, Radios, Reception, Sender};
pub use priority::{Class, Priority, Scheme};
pub use protocol::{Build, CHANNELS, Protocol, WIDE_SWITCH};
pub use station::Station;
pub use stats::Stats;
pub use transceiver::HalfDuplex;

use crate::Instant;
use crate::wifi::Rate;
use station::Power;

/// One station's MAC: the DCF, with a [`Policy`] on top.
///
/// # Call order
///
/// 1. Give it one input: [`enqueue`](Self::enqueue), [`handle_phy`](Self::handle_phy) or
///    [`handle_timeout`](Self::handle_timeout). `now` must not go backwards.
/// 2. Call [`poll_output`](Self::poll_output) until it returns `None`, and carry out each action.
///    An action may lead to another input at once, as when a delivered packet is forwarded.
/// 3. Set one timer for [`poll_timeout`](Self::poll_timeout). A timer that fires early does no
///    harm, so there is no need to cancel it when the deadline moves later.
///
/// # A timer and a frame at the same instant
///
/// A frame that ends always comes before the timer that waits for it: once a reception has begun,
/// the deadline lies beyond its end. Otherwise inputs count in the order of the calls, so a
/// carrier reported before the timer defers a backoff that ends at that very instant, and one
/// reported after it does not. Timers due together run in the order reply, own exchange, policy,
/// backoff.
///
/// # Example
///
/// ```
/// use multihop_core::Instant;
/// use multihop_core::dcf::{Config, Dcf, Handle, Output, Packet};
/// use multihop_core::wifi::{Address, Standard};
///
/// let config = Config::new(Address([0, 0, 0, 0, 0, 1]), Standard::B);
/// let mut mac = Dcf::new(config, Box::new(()), 1, Instant::ZERO)?;
/// mac.enqueue(Instant::ZERO, Packet::new(Handle(7), Address::BROADCAST, 100));
///
/// let mut sent = Vec::new();
/// while let Some(now) = mac.poll_timeout() {
///     mac.handle_timeout(now);
///     while let Some(output) = mac.poll_output() {
///         if let Output::Transmit(frame) = output {
///             sent.push(frame.body);
///         }
///     }
/// }
/// assert_eq!(sent, [Some(Handle(7))]);
/// # Ok::<(), multihop_core::dcf::ConfigError>(())
/// ```
#[derive(Debug)]
pub struct Dcf {
    station: Station,
    policy: Box<dyn Policy>,
}

impl Dcf {
    /// A station that starts at `now`. All of its random choices follow from `seed`.
    pub fn new(
        config: Config,
        policy: Box<dyn Policy>,
        seed: u64,
        now: Instant,
    ) -> Result<Self, ConfigError> {
        Self::with_draws(config, policy, seed, &[], now)
    }

    /// The same, but its backoffs come from `draws` and [`Self::supply_draw`] for as long as those
    /// last. They are uniform in `[0, 1)`.
    ///
    /// Given the numbers that another DCF would draw, it can be compared with it frame by frame.
    pub fn with_draws(
        config: Config,
        policy: Box<dyn Policy>,
        seed: u64,
        draws: &[f64],
        now: Instant,
    ) -> Result<Self, ConfigError> {
        config.validate()?;
        Ok(Self { station: Station::new(config, policy.as_ref(), seed, draws, now), policy })
    }

    /// Adds a number to those of [`Self::with_draws`].
    pub fn supply_draw(&mut self, draw: f64) {
        self.station.draws.push_back(draw);
    }

    /// How many of those have not been used yet.
    #[inline]
    pub fn draws_left(&self) -> usize {
        self.station.draws.len()
    }

    /// Takes a packet from the layer above.
    pub fn enqueue(&mut self, now: Instant, packet: Packet) {
        let (station, policy) = self.at(now);
        station.enqueue(packet, policy);
    }

    /// Takes a report from the radio on `channel`, which must be one of the station's.
    pub fn handle_phy(&mut self, now: Instant, channel: Channel, event: PhyEvent<'_>) {
        let (station, policy) = self.at(now);
        match event {
            PhyEvent::Carrier(left) => station.on_carrier(channel, now + left),
            PhyEvent::RxStart(left) => station.on_rx_start(channel, now + left),
            PhyEvent::Addressee(address) => station.on_addressee(channel, address),
            PhyEvent::RxOk { header, rate } => {
                return self.handle_frame(now, channel, header, rate, None);
            }
            PhyEvent::RxError => {
                station.on_rx_end(channel, true);
                station.on_response_end(channel, None, policy);
            }
            PhyEvent::Retune(left) => self.interrupt(channel, Power::On, now + left),
            PhyEvent::Sleep => self.interrupt(channel, Power::Asleep, now),
            PhyEvent::Off => self.interrupt(channel, Power::Off, now),
            PhyEvent::Wake => self.interrupt(channel, Power::On, now),
        }
        self.station.check_deferral();
    }

    /// The same as [`PhyEvent::RxOk`], with how strong the frame was.
    pub fn handle_frame(
        &mut self,
        now: Instant,
        channel: Channel,
        header: &[u8],
        rate: Rate,
        signal: Option<Signal>,
    ) {
        let (station, policy) = self.at(now);
        if station.on_rx_end(channel, false) {
            station.receive(channel, header, (rate, signal), policy);
        }
        station.check_deferral();
    }

    /// Answers [`Action::Plan`].
    pub fn plan(&mut self, plan: Plan) {
        self.station.follow(plan, self.policy.as_ref());
    }

    /// Drops a packet whose attempt has just failed, as if it had reached the retry limit.
    pub fn give_up(&mut self, now: Instant, handle: Handle) {
        let (station, policy) = self.at(now);
        station.give_up(handle, policy);
    }

    /// Does whatever is due at `now`.
    pub fn handle_timeout(&mut self, now: Instant) {
        let (station, policy) = self.at(now);
        station.poll_replies();
        station.poll_exchange(policy);
        if policy.deadline(station).is_some_and(|deadline| deadline <= now) {
            policy.on_timeout(&mut Sender(station));
        }
        station.check_deferral();
        station.contend(policy);
    }

    /// The next action, if any.
    pub fn poll_output(&mut self) -> Option<Output> {
        loop {
            match self.poll_action()? {
                Action::Output(output) => return Some(output),
                Action::Backoff(_, slots) => return Some(Output::Backoff(slots)),
                _ => {}
            }
        }
    }

    /// The same, with the further news that [`Action`] has. An owner calls one or the other.
    #[inline]
    pub fn poll_action(&mut self) -> Option<Action> {
        self.station.actions.pop_front()
    }

    /// When to call [`handle_timeout`](Self::handle_timeout). It is never in the past.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let station = &self.station;
        let mut first = station.access_time(self.policy.as_ref());
        let mut consider =
            |time: Instant| first = Some(first.map_or(time, |first| first.min(time)));
        station
            .radios
            .iter()
            .filter_map(|radio| radio.reply.as_ref())
            .for_each(|reply| consider(reply.at));
        station.exchange.iter().for_each(|exchange| consider(exchange.deadline));
        self.policy.deadline(station).into_iter().for_each(consider);
        first.map(|deadline| deadline.max(station.now))
    }

    /// Changes the rate of unicast data. An exchange that has begun keeps its own.
    pub fn set_data_rate(&mut self, rate: Rate) {
        self.station.config.data_rate = rate;
    }

    /// Changes a category's settings, for the packets that come from now on.
    pub fn set_contention(
        &mut self,
        category: Category,
        to: Contention,
    ) -> Result<(), ConfigError> {
        let mut config = self.station.config.clone();
        config.set_contention(category, to);
        config.validate()?;
        for (lane, fresh) in self.station.lanes.iter_mut().zip(lane::Lane::all(&config)) {
            lane.reconfigure(&fresh, &config);
        }
        self.station.config = config;
        Ok(())
    }

    /// The station's settings.
    pub fn config(&self) -> &Config {
        self.station.config()
    }

    /// How the station uses its radios.
    pub fn radios(&self) -> Radios {
        self.station.uses
    }

    /// Packets in the queues, counting the one being sent.
    pub fn queue_len(&self) -> usize {
        self.station.lanes.iter().map(|lane| lane.queue.len()).sum()
    }

    /// Whether a packet of any class would find its queue full.
    pub fn is_full(&self) -> bool {
        self.station.lanes.iter().all(|lane| lane.queue.is_full())
    }

    /// The same, of the packets of one category. Without QoS they are all best effort.
    pub fn is_full_for(&self, category: Category) -> bool {
        let mut lanes = self.station.lanes.iter().filter(|lane| lane.category == category);
        lanes.all(|lane| lane.queue.is_full())
    }

    /// Whether the policy [needs RTS/CTS](Policy::needs_rts).
    pub fn needs_rts(&self) -> bool {
        self.station.needs_rts
    }

    /// The station's totals up to `now`.
    pub fn stats(&mut self, now: Instant) -> Stats {
        let station = self.at(now).0;
        // A frame is booked when it begins, but only the part that has been sent counts.
        Stats { load: station.stats.load - (station.load_end - station.now), ..station.stats }
    }

    #[inline]
    fn at(&mut self, now: Instant) -> (&mut Station, &mut dyn Policy) {
        self.station.advance(now, self.policy.as_ref());
        (&mut self.station, self.policy.as_mut())
    }

    /// The radio drops whatever it was doing, and is in the state `power` from `ready` on.
    fn interrupt(&mut self, channel: Channel, power: Power, ready: Instant) {
        let station = &mut self.station;
        let radio = station.radio_mut(channel);
        radio.power = power;
        radio.reply = None;
        station.update_medium(channel, |medium| medium.restart(ready));
        station.abort_exchange(channel, self.policy.as_mut());
        while station.is_off()
            && let Some(packet) = station.lanes.iter_mut().find_map(|lane| lane.queue.pop())
        {
            station.drop_packet(packet, DropReason::RadioOff);
        }
    }
}
