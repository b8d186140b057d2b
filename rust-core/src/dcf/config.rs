//! The settings of one station.

use super::{Access, Category, Class, Contention, Edca, Packet, Priority, Scheme};
use crate::settings::{ConfigError, Declared, Domain, FieldType, Owner, Value};
use crate::wifi::{Address, Airtime, Rate, RateSet, Standard, Timing, wire};
use crate::{Duration, choices, settings};

/// The ns-3 type whose attributes every Wi-Fi MAC inherits.
pub const TYPE: &str = "ns3::multihop::DcfMac";

/// How failed attempts are counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RetryRule {
    /// As in ns-3.44: each failure counts towards the short limit, and the window shrinks only at
    /// the first failure past that limit, or on success.
    Single,
    /// As in 10.3.4.4: a CTS clears the short count, a failure after it counts towards the long
    /// limit, and the window shrinks when a packet is dropped.
    Split,
}

/// As a setting, it is a switch that is on for [`Self::Split`].
impl FieldType for RetryRule {
    const DOMAIN: Domain = Domain::Switch;

    fn from_value(value: Option<Value>) -> Self {
        if bool::from_value(value) { Self::Split } else { Self::Single }
    }

    fn to_value(&self) -> Option<Value> {
        (*self == Self::Split).to_value()
    }
}

/// Where a station stands on a path that it was told about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PathPosition {
    /// Hops from the source to this station.
    pub index: u32,
    /// Hops in the whole path.
    pub hops: u32,
    /// The neighbour towards the source, unless this is the source.
    pub upstream: Option<Address>,
    /// The neighbour towards the destination, unless this is the destination.
    pub downstream: Option<Address>,
}

impl PathPosition {
    /// The position of `path[index]`.
    pub fn on(path: &[Address], index: usize) -> Self {
        Self {
            index: index as u32,
            hops: path.len() as u32 - 1,
            upstream: index.checked_sub(1).map(|before| path[before]),
            downstream: path.get(index + 1).copied(),
        }
    }
}

choices! {
    /// Whose airtimes OFDM frames have.
    #[non_exhaustive]
    pub enum FrameTiming {
        /// The standard's.
        Standard = "standard",
        /// The SMHP thesis's, by padding.
        Thesis = "thesis",
    }
}

settings! {
    /// How long frames last. All stations of a network must agree on it.
    #[derive(Copy, Eq)]
    pub struct Framing (Owner::Type(TYPE)) {
        /// Whether OFDM frames are padded to the airtime that the SMHP thesis gives them, instead of
        /// lasting as the standard says. All stations must agree on it.
        timing: FrameTiming = "standard", switch_attribute("ThesisTiming");
        /// Whether DSSS frames above 1 Mb/s have the short preamble. All stations must agree on it,
        /// and the stock MAC cannot send it.
        short_preamble: bool = false;
    }
}

impl Framing {
    /// The times of a PHY, with frames of this kind.
    pub fn applied_to(self, mut timing: Timing) -> Timing {
        timing.short_preamble = self.short_preamble;
        timing.airtime = match self.timing {
            FrameTiming::Standard => Airtime::Standard,
            FrameTiming::Thesis => Airtime::ThesisPadded,
        };
        timing
    }
}

settings! {
    /// The settings of one station. Start from [`Config::new`].
    ///
    /// Each declared field is a key of `[mac]`. Those of the worker are attributes of ns-3's own
    /// `Txop` and queue, and the others are attributes of every MAC of ours.
    #[derive(Eq)]
    pub struct Config (Owner::Type(TYPE)) {
        /// The packets that each queue holds, counting the one being sent. No queue disc is above it.
        queue_limit: u32 = 50, key("queue"), count(1, 100_000), owner(Owner::Worker);
        /// How long a packet may wait in the queue.
        queue_lifetime: Option<Duration>, time("1us", "1000000s"), owner(Owner::Worker);
        /// The contention window before any failure.
        cw_min: u32 = 31, default_note("`31` on 802.11b, else `15`"), count(0, Config::MAX_CW),
            owner(Owner::Worker);
        /// The largest contention window.
        cw_max: u32 = 1023, count(0, Config::MAX_CW), owner(Owner::Worker);
        /// Whether failures after RTS/CTS have a count of their own, as in 802.11-2016. If not there
        /// is one count, as in ns-3.44.
        retry_rule: RetryRule = false, key("split_retries");
        /// The attempts allowed for a packet. With split retries, those for an RTS or for a data
        /// frame that is sent without one.
        short_retry_limit: u32 = 7, count(1, Config::MAX_RETRY_LIMIT), serves_stock();
        /// With split retries, the attempts allowed for a data frame after RTS/CTS.
        long_retry_limit: u32 = 4, count(1, Config::MAX_RETRY_LIMIT), serves_stock();
        /// A packet that finds the medium idle waits only a DIFS. This says whether it draws a backoff
        /// after all if the medium turns busy during that wait. The standard says that it does
        /// (10.3.4.2), but stock ns-3 draws none.
        backoff_after_deferral: bool = false;
        /// Whether a signal that is sensed but never decoded brings EIFS, as it does in ns-2. In
        /// stock ns-3 only a frame whose PHY header was decoded does.
        eifs_after_carrier: bool = false;
    } with {
        /// The station's own address.
        address: Address = Address([0; 6]);
        /// The PHY's times.
        timing: Timing = Standard::B.timing();
        /// How many channels it listens on, each with a radio of its own.
        channels: u8 = 1;
        /// The rate of unicast data.
        data_rate: Rate = Rate::CCK_11;
        /// The rate of RTS.
        control_rate: Rate = Rate::DSSS_1;
        /// The rate of broadcast and multicast data.
        broadcast_rate: Rate = Rate::DSSS_1;
        /// The rates preferred for CTS and ACK: see [`Rate::response`].
        basic_rates: RateSet = RateSet::default();
        /// Unicast frames longer than this, header and FCS included, use RTS/CTS.
        rts_threshold: u32 = u32::MAX;
        /// How commands are favoured over data.
        priority: Priority = Priority::default();
        /// For policies that must know their place on a path.
        path: Option<PathPosition> = None;
        /// The slots after SIFS for which the medium must be idle. Two make a DIFS.
        aifsn: u32 = 2;
        /// Set for a QoS station, which sends QoS data frames from four queues. Its own window, AIFSN
        /// and queue are then those of best effort.
        edca: Option<Edca> = None;
        /// The rates among which a policy can [choose](super::Policy::choose_rate).
        rates: Vec<Rate> = Standard::B.rates().collect();
        /// Whether the owner [plans](super::Action::Plan) each attempt. The rates here are then those
        /// of the last one, and the RTS threshold is that at the start.
        owner_plans: bool = false;
        /// Whether those plans follow a rate control, so that neighbours' rates cannot be known.
        rates_adapt: bool = false;
        /// Whether the owner decides when to [give a packet up](super::Dcf::give_up), in place of the
        /// retry limits.
        owner_gives_up: bool = false;
    }
}

impl Config {
    /// The largest contention window that 802.11 can express.
    pub const MAX_CW: u32 = 32_767;
    /// The most channels that a station can have.
    pub const MAX_CHANNELS: u8 = 16;
    /// The largest retry limit.
    pub const MAX_RETRY_LIMIT: u32 = 255;

    /// The fastest data rate, no RTS/CTS, and a queue of 50. On 802.11g the slot is the short one.
    pub fn new(address: Address, standard: Standard) -> Self {
        let (data_rate, slowest) = match standard {
            Standard::B => (Rate::CCK_11, Rate::DSSS_1),
            Standard::G => (Rate::OFDM_54, Rate::OFDM_6),
        };
        Self {
            address,
            timing: standard.timing(),
            data_rate,
            control_rate: slowest,
            broadcast_rate: slowest,
            cw_min: standard.cw_min(),
            rates: standard.rates().collect(),
            ..Self::default()
        }
    }

    /// Makes it a QoS station, with the standard's categories beside its present window and queue.
    pub fn enable_qos(&mut self) {
        self.aifsn = Edca::BEST_EFFORT_AIFSN;
        self.edca = Some(Edca::beside(self.contention(Category::BestEffort)));
    }

    /// The settings of a category's queue. Without QoS, all categories have the station's own.
    pub fn contention(&self, category: Category) -> Contention {
        let Self { aifsn, cw_min, cw_max, queue_limit, queue_lifetime, .. } = *self;
        match (&self.edca, category) {
            (Some(edca), Category::Background) => edca.background,
            (Some(edca), Category::Video) => edca.video,
            (Some(edca), Category::Voice) => edca.voice,
            _ => Contention { aifsn, cw_min, cw_max, queue_limit, queue_lifetime },
        }
    }

    /// Changes those.
    pub fn set_contention(&mut self, category: Category, to: Contention) {
        match (&mut self.edca, category) {
            (Some(edca), Category::Background) => edca.background = to,
            (Some(edca), Category::Video) => edca.video = to,
            (Some(edca), Category::Voice) => edca.voice = to,
            _ => {
                (self.aifsn, self.cw_min, self.cw_max) = (to.aifsn, to.cw_min, to.cw_max);
                (self.queue_limit, self.queue_lifetime) = (to.queue_limit, to.queue_lifetime);
            }
        }
    }

    /// The idle time before the backoff of ordinary data counts: DIFS, or under QoS its AIFS.
    pub fn ifs(&self) -> Duration {
        self.timing.sifs + self.timing.slot * self.aifsn
    }

    /// Bytes in a whole data frame of this station's with a body of `body` bytes.
    pub fn data_len(&self, body: u32) -> u32 {
        wire::data_len(body) + self.edca.map_or(0, |_| wire::QOS_HEADER_LEN - wire::DATA_HEADER_LEN)
    }

    /// Whether every unicast frame uses RTS/CTS.
    pub fn always_uses_rts(&self) -> bool {
        self.rts_threshold < self.data_len(wire::LLC_SNAP_LEN)
    }

    /// How a packet of `class` contends unless a policy says otherwise. `rts` is what the
    /// threshold says of it.
    pub fn access(&self, class: Class, rts: bool) -> Access {
        let category = if class == Class::Command { Category::Voice } else { Category::BestEffort };
        self.access_in(category, class, rts)
    }

    /// The same, for one packet, whose category counts too.
    pub fn access_of(&self, packet: &Packet, rts: bool) -> Access {
        self.access_in(packet.category(), packet.class, rts)
    }

    pub(super) fn access_in(&self, category: Category, class: Class, rts: bool) -> Access {
        let (Contention { aifsn, cw_min, cw_max, .. }, timing) =
            (self.contention(category), &self.timing);
        let standard =
            Access { ifs: timing.sifs + timing.slot * aifsn, cw_min, cw_max, rts, marked: false };
        let favoured = self.priority.access(class, standard, timing);
        // Under QoS, commands have the window of voice already.
        if self.edca.is_some() { Access { cw_min, cw_max, ..favoured } } else { favoured }
    }

    /// The rate of the CTS or ACK that answers a frame sent at `rate`.
    pub fn response_rate(&self, rate: Rate) -> Rate {
        rate.response(self.basic_rates)
    }

    /// The airtime of that CTS or ACK.
    pub fn response_airtime(&self, rate: Rate) -> Duration {
        self.timing.airtime(wire::ACK_LEN, self.response_rate(rate))
    }

    /// What [`Self::eifs_after_carrier`] adds to DIFS.
    pub fn carrier_grace(&self) -> Duration {
        if self.eifs_after_carrier {
            self.timing.eifs() - self.timing.difs()
        } else {
            Duration::ZERO
        }
    }

    /// One exchange with RTS/CTS of a body of `len` bytes at `rate`, without the DIFS before it.
    pub fn exchange_airtime(&self, len: u32, rate: Rate) -> Duration {
        self.timing.airtime(wire::RTS_LEN, self.control_rate)
            + self.response_airtime(self.control_rate)
            + self.timing.airtime(self.data_len(len), rate)
            + self.response_airtime(rate)
            + self.timing.sifs * 3
    }

    /// Everything that decides how the station behaves, apart from addresses, as text by name.
    ///
    /// The command and the worker each build a `Config`, and compare these.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        // ns-3 has no endless lifetime, and gives one that outlasts every run.
        let finite =
            |time: Option<Duration>| time.filter(|time| *time <= Duration::from_secs(1_000_000));
        let same = Self { queue_lifetime: finite(self.queue_lifetime), ..self.clone() };
        let categories = self.edca.map(|_| {
            let each = Category::ALL.map(|category| self.contention(category));
            each.map(|it| Contention { queue_lifetime: finite(it.queue_lifetime), ..it })
        });
        let declared = same.values().into_iter().chain(self.priority.values());
        let declared = declared.map(|(setting, value)| {
            (setting.key, value.map_or("none".into(), |it| it.to_string()))
        });
        let rts_threshold = if self.always_uses_rts() { 0 } else { self.rts_threshold };
        let basic_rates = Rate::all().filter(|&it| self.basic_rates.contains(it));
        let basic_rates: Vec<_> = basic_rates.map(Rate::kbps).collect();
        let derived = [
            ("timing", format!("{:?}", self.timing)),
            ("channels", self.channels.to_string()),
            ("aifsn", self.aifsn.to_string()),
            ("categories", format!("{categories:?}")),
            ("data_rate", self.data_rate.to_string()),
            ("control_rate", self.control_rate.to_string()),
            ("broadcast_rate", self.broadcast_rate.to_string()),
            ("basic_rates", format!("{basic_rates:?}")),
            ("rts_threshold", rts_threshold.to_string()),
            ("path", format!("{:?}", self.path.map(|path| (path.index, path.hops)))),
        ];
        declared.chain(derived).collect()
    }

    /// Checks that the station has a radio for each of the `wanted` channels.
    pub(crate) fn check_channels(&self, wanted: u32) -> Result<(), ConfigError> {
        if wanted != u32::from(self.channels) {
            let problem = format!("is {wanted}, but the station has radios for {}", self.channels);
            return Err(ConfigError::new(super::CHANNELS, problem));
        }
        Ok(())
    }

    /// Checks that a station can work with these settings.
    pub fn validate(&self) -> Result<(), ConfigError> {
        let within = |setting, value: u32, min: u32, max: u32| {
            if (min..=max).contains(&value) {
                return Ok(());
            }
            Err(ConfigError::new(setting, format!("must be from {min} to {max}, not {value}")))
        };
        if self.address.is_group() {
            return Err(ConfigError::new("address", "must not be a group address"));
        }
        for (setting, time) in [("slot", self.timing.slot), ("sifs", self.timing.sifs)] {
            if !(Duration::from_micros(1)..=Duration::from_millis(1)).contains(&time) {
                let problem = format!("must be from 1us to 1000us, not {time}");
                return Err(ConfigError::new(setting, problem));
            }
        }
        within("channels", self.channels.into(), 1, Self::MAX_CHANNELS.into())?;
        self.values().filter(|setting| setting.owner == Owner::Type(TYPE)).check()?;
        for Contention { aifsn, cw_min, cw_max, queue_limit, queue_lifetime } in
            Category::ALL.map(|it| self.contention(it))
        {
            within("cw_max", cw_max, 0, Self::MAX_CW)?;
            within("cw_min", cw_min, 0, cw_max)?;
            within("aifsn", aifsn, 1, u8::MAX.into())?;
            within("queue_limit", queue_limit, 1, u32::MAX)?;
            if queue_lifetime == Some(Duration::ZERO) {
                return Err(ConfigError::new("queue_lifetime", "must be above zero"));
            }
        }
        if self.edca.is_some() && self.priority.scheme == Scheme::Edca {
            let problem = "cannot be edca on a QoS station, which has EDCA itself. Leave it out";
            return Err(ConfigError::new("priority", problem));
        }
        Ok(())
    }
}
