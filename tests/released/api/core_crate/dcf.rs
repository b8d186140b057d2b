// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::dcf`, as released.

use std::fmt::{Debug, Display};

use multihop_core::dcf::{
    Access, Attempt, Bandwidth, BusyPeriod, Channel, Class, Config, ConfigError, Dcf, Discard,
    DropReason, HalfDuplex, Handle, Meter, Note, Outcome, Output, Packet, PathPosition, PhyEvent,
    Policy, Priority, Radios, Reception, RetryRule, Scheme, Sender, Station, Stats, Transmit,
};
use multihop_core::{Duration, Instant, Rng, wifi};

use crate::checks::{fields, is, takes};

fn bandwidth() {
    fields::<Bandwidth>(|it| {
        is::<f64>(&raw const it.busy);
        is::<f64>(&raw const it.idle);
        is::<f64>(&raw const it.load);
        is::<f64>(&raw const it.access);
        is::<f64>(&raw const it.free);
        is::<f64>(&raw const it.aef);
        is::<f64>(&raw const it.capacity);
        is::<f64>(&raw const it.retries);
    });
    let _ = |it: Bandwidth| implements!(it, Copy + Debug + Default + PartialEq + Send + Sync);
}

fn meter() {
    fields::<Meter>(|it| {
        is::<bool>(&raw const it.elapsed_access);
        is::<bool>(&raw const it.keep_last);
    });
    let _ = |it: Meter| implements!(it, Clone + Debug + Default + Send + Sync);
    let _: fn(&mut Meter, Instant, Stats) -> Bandwidth = Meter::close;
}

fn config() {
    fields::<Config>(|it| {
        is::<wifi::Address>(&raw const it.address);
        is::<wifi::Timing>(&raw const it.timing);
        is::<u8>(&raw const it.channels);
        is::<wifi::Rate>(&raw const it.data_rate);
        is::<wifi::Rate>(&raw const it.control_rate);
        is::<wifi::Rate>(&raw const it.broadcast_rate);
        is::<wifi::RateSet>(&raw const it.basic_rates);
        is::<u32>(&raw const it.rts_threshold);
        is::<u32>(&raw const it.cw_min);
        is::<u32>(&raw const it.cw_max);
        is::<RetryRule>(&raw const it.retry_rule);
        is::<u32>(&raw const it.short_retry_limit);
        is::<u32>(&raw const it.long_retry_limit);
        is::<u32>(&raw const it.queue_limit);
        is::<Option<Duration>>(&raw const it.queue_lifetime);
        is::<bool>(&raw const it.backoff_after_deferral);
        is::<bool>(&raw const it.eifs_after_carrier);
        is::<Priority>(&raw const it.priority);
        is::<Option<PathPosition>>(&raw const it.path);
    });
    let _ = |it: Config| implements!(it, Clone + Debug + Eq + Send + Sync);
    let _: u32 = const { Config::MAX_CW };
    let _: u8 = const { Config::MAX_CHANNELS };
    let _: u32 = const { Config::MAX_RETRY_LIMIT };
    let _: fn(wifi::Address, wifi::Standard) -> Config = Config::new;
    let _: fn(&Config) -> bool = Config::always_uses_rts;
    let _: fn(&Config, Class, bool) -> Access = Config::access;
    let _: fn(&Config, wifi::Rate) -> wifi::Rate = Config::response_rate;
    let _: fn(&Config, wifi::Rate) -> Duration = Config::response_airtime;
    let _: fn(&Config) -> Duration = Config::carrier_grace;
    let _: fn(&Config, u32, wifi::Rate) -> Duration = Config::exchange_airtime;
    let _: fn(&Config) -> Result<(), ConfigError> = Config::validate;
}

fn config_error() {
    let _ = |setting: String, problem: String| ConfigError { setting, problem };
    let _ = |it: ConfigError| {
        implements!(it, Clone + Debug + Display + Eq + Send + Sync + std::error::Error)
    };
    fn new(setting: impl Into<String>, problem: impl Into<String>) -> ConfigError {
        ConfigError::new(setting, problem)
    }
}

fn path_position() {
    let _ = |index: u32,
             hops: u32,
             upstream: Option<wifi::Address>,
             downstream: Option<wifi::Address>| PathPosition {
        index,
        hops,
        upstream,
        downstream,
    };
    let _ = |it: PathPosition| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(&[wifi::Address], usize) -> PathPosition = PathPosition::on;
}

fn retry_rule() {
    let _ = |it: RetryRule| match it {
        RetryRule::Single => {}
        RetryRule::Split => {}
    };
    let _ = |it: RetryRule| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn channel() {
    let _: fn(u8) -> Channel = Channel;
    fields::<Channel>(|it| {
        is::<u8>(&raw const it.0);
    });
    let _ = |it: Channel| implements!(it, Copy + Debug + Default + Ord + Send + Sync);
}

fn discard() {
    let _ = |it: Discard| match it {
        Discard::Duplicate => {}
        Discard::Header(value) => takes::<wifi::wire::Error>(value),
        Discard::Missed => {}
        _ => {}
    };
    let _ = |it: Discard| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn drop_reason() {
    let _ = |it: DropReason| match it {
        DropReason::QueueFull => {}
        DropReason::Expired => {}
        DropReason::RetryLimit => {}
        DropReason::RadioOff => {}
        DropReason::TooLong => {}
    };
    let _ = |it: DropReason| implements!(it, Copy + Debug + Ord + Send + Sync);
}

fn handle() {
    let _: fn(u32) -> Handle = Handle;
    fields::<Handle>(|it| {
        is::<u32>(&raw const it.0);
    });
    let _ = |it: Handle| implements!(it, Copy + Debug + Ord + Send + Sync);
}

fn note() {
    let _: fn(u64) -> Note = Note;
    fields::<Note>(|it| {
        is::<u64>(&raw const it.0);
    });
    let _ = |it: Note| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn outcome() {
    let _ = |it: Outcome| match it {
        Outcome::Sent => {}
        Outcome::NoCts => {}
        Outcome::NoAck => {}
    };
    let _ = |it: Outcome| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn output() {
    let _ = |it: Output| match it {
        Output::Transmit(value) => takes::<Transmit>(value),
        Output::Deliver(value) => takes::<Option<Note>>(value),
        Output::Discard(value) => takes::<Discard>(value),
        Output::Sent(value) => takes::<Handle>(value),
        Output::Dropped(first, second) => takes::<(Handle, DropReason)>((first, second)),
        Output::Failed(first, second) => takes::<(Handle, Outcome)>((first, second)),
        Output::Backoff(value) => takes::<u32>(value),
        Output::Countdown(first, second) => takes::<(Instant, Instant)>((first, second)),
        Output::Nav(first, second) => takes::<(Channel, Instant)>((first, second)),
    };
    let _ = |it: Output| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn packet() {
    fields::<Packet>(|it| {
        is::<Handle>(&raw const it.handle);
        is::<wifi::Address>(&raw const it.to);
        is::<u32>(&raw const it.len);
        is::<Option<Note>>(&raw const it.note);
        is::<Class>(&raw const it.class);
        is::<Option<wifi::Rate>>(&raw const it.rate);
    });
    let _ = |it: Packet| implements!(it, Copy + Debug + Eq + Send + Sync);
    let _: fn(Handle, wifi::Address, u32) -> Packet = Packet::new;
    let _: fn(Packet, Option<Note>) -> Packet = Packet::with_note;
    let _: fn(Packet, Class) -> Packet = Packet::with_class;
}

fn phy_event<'a>() {
    let _ = |it: PhyEvent<'a>| match it {
        PhyEvent::Carrier(value) => takes::<Duration>(value),
        PhyEvent::RxStart(value) => takes::<Duration>(value),
        PhyEvent::Addressee(value) => takes::<wifi::Address>(value),
        PhyEvent::RxOk { header, rate } => takes::<(&'a [u8], wifi::Rate)>((header, rate)),
        PhyEvent::RxError => {}
        PhyEvent::Retune(value) => takes::<Duration>(value),
        PhyEvent::Sleep => {}
        PhyEvent::Off => {}
        PhyEvent::Wake => {}
        _ => {}
    };
    let _ = |it: PhyEvent<'a>| implements!(it, Copy + Debug + Send + Sync);
}

fn transmit() {
    fields::<Transmit>(|it| {
        is::<Channel>(&raw const it.channel);
        is::<wifi::Header>(&raw const it.header);
        is::<wifi::Rate>(&raw const it.rate);
        is::<Option<Handle>>(&raw const it.body);
        is::<Option<u8>>(&raw const it.shim);
        is::<bool>(&raw const it.opens_attempt);
        is::<u32>(&raw const it.padding);
        is::<Duration>(&raw const it.airtime);
    });
    let _ = |it: Transmit| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn busy_period() {
    let _ = |start: Instant, end: Instant| BusyPeriod { start, end };
    let _ = |it: BusyPeriod| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn access() {
    fields::<Access>(|it| {
        is::<Duration>(&raw const it.ifs);
        is::<u32>(&raw const it.cw_min);
        is::<u32>(&raw const it.cw_max);
        is::<bool>(&raw const it.rts);
        is::<bool>(&raw const it.marked);
    });
    let _ = |it: Access| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn attempt() {
    fields::<Attempt>(|it| {
        is::<Packet>(&raw const it.packet);
        is::<Channel>(&raw const it.channel);
        is::<Instant>(&raw const it.start);
        is::<wifi::Rate>(&raw const it.rate);
        is::<Outcome>(&raw const it.outcome);
        is::<bool>(&raw const it.will_retry);
    });
    let _ = |it: Attempt| implements!(it, Copy + Debug + Send + Sync);
}

fn policy() {
    #[derive(Debug)]
    struct Least;
    impl Policy for Least {}
    #[derive(Debug)]
    struct Most;
    impl Policy for Most {
        fn access(&mut self, _: &Packet, _: Access) -> Access {
            unreachable!()
        }
        fn holds(&self, _: &Packet) -> bool {
            unreachable!()
        }
        fn select_channel(&mut self, _: &mut Station, _: &[Channel]) -> Channel {
            unreachable!()
        }
        fn radios(&self) -> Radios {
            unreachable!()
        }
        fn shim(&self, _: &Packet, _: Channel) -> u8 {
            unreachable!()
        }
        fn resets_nav(&self) -> bool {
            unreachable!()
        }
        fn carrier_grace(&self, _: &Config) -> Duration {
            unreachable!()
        }
        fn note(&self, _: &Reception) -> Option<Note> {
            unreachable!()
        }
        fn on_enqueue(&mut self, _: &mut Station, _: &Packet) {
            unreachable!()
        }
        fn on_frame(&mut self, _: &mut Station, _: &Reception) {
            unreachable!()
        }
        fn on_outcome(&mut self, _: &mut Station, _: &Attempt) {
            unreachable!()
        }
        fn deadline(&self, _: &Station) -> Option<Instant> {
            unreachable!()
        }
        fn on_timeout(&mut self, _: &mut Sender<'_>) {
            unreachable!()
        }
    }
    let _: Option<Box<dyn Policy>> = None;
}

fn radios() {
    fields::<Radios>(|it| {
        is::<Option<HalfDuplex>>(&raw const it.half_duplex);
        is::<bool>(&raw const it.global_nav);
        is::<bool>(&raw const it.shim);
    });
    let _ = |it: Radios| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
}

fn reception() {
    fields::<Reception>(|it| {
        is::<Channel>(&raw const it.channel);
        is::<wifi::Header>(&raw const it.header);
        is::<wifi::Rate>(&raw const it.rate);
        is::<Option<u8>>(&raw const it.shim);
        is::<bool>(&raw const it.delivered);
    });
    let _ = |it: Reception| implements!(it, Copy + Debug + Send + Sync);
}

fn sender<'a>() {
    let _ = |it: Sender<'a>| implements!(it, Debug + Send + Sync);
    let _: for<'s> fn(&'s mut Sender<'a>) -> &'s mut Station = Sender::station;
    let _: fn(&mut Sender<'a>, Channel, wifi::Header, wifi::Rate) -> bool = Sender::send;
}

fn class() {
    let _ = |it: Class| match it {
        Class::Data => {}
        Class::Command => {}
    };
    let _ = |it: Class| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
    let _: fn(u8) -> Class = Class::of_user_priority;
}

fn priority() {
    fields::<Priority>(|it| {
        is::<Scheme>(&raw const it.scheme);
        is::<bool>(&raw const it.per_class_queue);
        is::<bool>(&raw const it.small_window);
    });
    let _ = |it: Priority| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
    let _: fn(&Priority) -> bool = Priority::is_on;
    let _: fn(&Priority, Class, Access, &wifi::Timing) -> Access = Priority::access;
}

fn scheme() {
    let _ = |it: Scheme| match it {
        Scheme::None => {}
        Scheme::Edca => {}
        Scheme::RtsReverse => {}
        Scheme::Simple => {}
        _ => {}
    };
    let _ = |it: Scheme| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
    let _: &[&'static str] = &const { Scheme::NAMES };
    let _: fn(&str) -> Option<Scheme> = Scheme::find;
}

fn station() {
    let _ = |it: Station| implements!(it, Debug + Send + Sync);
    let _: fn(&Station) -> Instant = Station::now;
    let _: fn(&Station) -> &Config = Station::config;
    let _: fn(&mut Station) -> &mut Rng = Station::rng;
    let _: fn(&Station) -> Option<&Packet> = Station::head;
    let _: fn(&Station, Channel) -> Instant = Station::idle_at;
    let _: fn(&mut Station, Option<Channel>) = Station::bind;
    let _: fn(&Station, Channel) -> Instant = Station::sent_until;
    let _: fn(&Station, Channel) -> Option<BusyPeriod> = Station::undecoded;
    let _: fn(&mut Station, Instant) = Station::retry_at;
    let _: fn(&mut Station, u32) = Station::set_backoff;
    let _: fn(&mut Station) = Station::draw_backoff;
    let _: fn(&mut Station, bool) = Station::set_rts;
    let _: fn(&mut Station, Channel, Instant) = Station::extend_nav;
    fn channels(this: &Station) -> impl Iterator<Item = Channel> {
        Station::channels(this)
    }
}

fn stats() {
    fields::<Stats>(|it| {
        is::<Duration>(&raw const it.busy);
        is::<Duration>(&raw const it.load);
        is::<Duration>(&raw const it.access);
        is::<Duration>(&raw const it.waiting);
        is::<u64>(&raw const it.packets);
        is::<u64>(&raw const it.failures);
        is::<u64>(&raw const it.rts_attempts);
        is::<u64>(&raw const it.data_attempts);
        is::<u64>(&raw const it.duplicates);
        is::<u64>(&raw const it.malformed);
    });
    let _ = |it: Stats| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
}

fn half_duplex() {
    fields::<HalfDuplex>(|it| {
        is::<Duration>(&raw const it.switch_delay);
        is::<bool>(&raw const it.wait_for_neighbour);
        is::<bool>(&raw const it.leave_overheard);
    });
    let _ = |it: HalfDuplex| implements!(it, Copy + Debug + Default + Eq + Send + Sync);
}

fn dcf() {
    let _ = |it: Dcf| implements!(it, Debug + Send);
    let _: fn(Config, Box<dyn Policy>, u64, Instant) -> Result<Dcf, ConfigError> = Dcf::new;
    let _: fn(Config, Box<dyn Policy>, u64, &[f64], Instant) -> Result<Dcf, ConfigError> =
        Dcf::with_draws;
    let _: fn(&mut Dcf, f64) = Dcf::supply_draw;
    let _: fn(&Dcf) -> usize = Dcf::draws_left;
    let _: fn(&mut Dcf, Instant, Packet) = Dcf::enqueue;
    let _: fn(&mut Dcf, Instant, Channel, PhyEvent<'_>) = Dcf::handle_phy;
    let _: fn(&mut Dcf, Instant) = Dcf::handle_timeout;
    let _: fn(&mut Dcf) -> Option<Output> = Dcf::poll_output;
    let _: fn(&Dcf) -> Option<Instant> = Dcf::poll_timeout;
    let _: fn(&mut Dcf, wifi::Rate) = Dcf::set_data_rate;
    let _: fn(&Dcf) -> &Config = Dcf::config;
    let _: fn(&Dcf) -> Radios = Dcf::radios;
    let _: fn(&Dcf) -> usize = Dcf::queue_len;
    let _: fn(&Dcf) -> bool = Dcf::is_full;
    let _: fn(&mut Dcf, Instant) -> Stats = Dcf::stats;
}
