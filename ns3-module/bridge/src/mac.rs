//! The DCF's inputs, in types that C++ shares.

use multihop_core::dcf::{
    Bandwidth, Category, Channel, ConfigError, Dcf, DropReason, Handle, Meter, Note, Packet,
    PhyEvent, Plan, Signal,
};
use multihop_core::wifi::{Address, Rate};
use multihop_core::{Duration, Instant};

use crate::ffi::{self, Action, ActionKind, PhyReport};
use crate::{actions, config, logger, options, rates};

/// More than any one event uses.
const DRAWS_IN_HAND: usize = 4;

const OF_THE_PHY: &str = "C++ gives only rates that the PHY has";

pub(crate) struct Mac(Dcf, Meter);

pub(crate) fn new_mac(
    config: &ffi::MacConfig,
    draws: &[f64],
    now: u64,
) -> Result<Box<Mac>, ConfigError> {
    logger::install();
    config::build(config, draws, Instant::from_nanos(now))
        .map(|dcf| Box::new(Mac(dcf, Meter::default())))
}

impl Mac {
    pub(crate) fn supply_draw(&mut self, draw: f64) {
        self.0.supply_draw(draw);
    }

    pub(crate) fn enqueue(
        &mut self,
        now: u64,
        handle: u32,
        to: &[u8; 6],
        len: u32,
        hints: ffi::Hints,
    ) {
        let ffi::Hints { note, user_priority, rate } = hints;
        let mut packet = Packet::new(Handle(handle), Address(*to), len)
            .with_note(note.present.then_some(Note(note.value)))
            .with_user_priority(user_priority);
        packet.rate = (rate > 0).then(|| Rate::nominal(rate));
        self.0.enqueue(Instant::from_nanos(now), packet);
    }

    pub(crate) fn set_data_rate(&mut self, rate: &ffi::Rate) {
        self.0.set_data_rate(rates::read(rate).expect(OF_THE_PHY));
    }

    pub(crate) fn data_rate(&self) -> u32 {
        self.0.config().data_rate.kbps()
    }

    pub(crate) fn set_contention(
        &mut self,
        category: ffi::Category,
        to: &ffi::Contention,
    ) -> ffi::ConfigError {
        options::report(self.0.set_contention(core_category(category), config::contention(to)))
    }

    pub(crate) fn follow(&mut self, plan: &ffi::Plan) {
        let [data, rts] =
            [&plan.data_rate, &plan.rts_rate].map(|it| rates::read(it).expect(OF_THE_PHY));
        self.0.plan(Plan::new(data, rts, plan.rts));
    }

    pub(crate) fn give_up(&mut self, now: u64, handle: u32) {
        self.0.give_up(Instant::from_nanos(now), Handle(handle));
    }

    pub(crate) fn handle_phy(&mut self, now: u64, channel: u8, report: PhyReport, duration: u64) {
        let duration = Duration::from_nanos(duration);
        let event = match report {
            PhyReport::Carrier => PhyEvent::Carrier(duration),
            PhyReport::RxStart => PhyEvent::RxStart(duration),
            PhyReport::RxError => PhyEvent::RxError,
            PhyReport::Retune => PhyEvent::Retune(duration),
            PhyReport::Sleep => PhyEvent::Sleep,
            PhyReport::Off => PhyEvent::Off,
            PhyReport::Wake => PhyEvent::Wake,
            _ => unreachable!("C++ passes only the named reports"),
        };
        self.0.handle_phy(Instant::from_nanos(now), Channel(channel), event);
    }

    pub(crate) fn handle_addressee(&mut self, now: u64, channel: u8, address: &[u8; 6]) {
        let event = PhyEvent::Addressee(Address(*address));
        self.0.handle_phy(Instant::from_nanos(now), Channel(channel), event);
    }

    pub(crate) fn handle_frame(
        &mut self,
        now: u64,
        channel: u8,
        header: &[u8],
        rate: &ffi::Rate,
        signal: ffi::Signal,
    ) {
        let (now, channel) = (Instant::from_nanos(now), Channel(channel));
        let signal = Signal { power_dbm: signal.power_dbm, snr: signal.snr };
        match rates::read(rate) {
            Some(rate) => self.0.handle_frame(now, channel, header, rate, Some(signal)),
            None => self.0.handle_phy(now, channel, PhyEvent::RxError),
        }
    }

    pub(crate) fn handle_timeout(&mut self, now: u64) {
        self.0.handle_timeout(Instant::from_nanos(now));
    }

    pub(crate) fn poll(&mut self) -> Action {
        if self.0.draws_left() < DRAWS_IN_HAND {
            return actions::of(ActionKind::Draw);
        }
        self.0.poll_action().map(actions::convert).unwrap_or_else(|| {
            let time = self.0.poll_timeout().map_or(u64::MAX, Instant::as_nanos);
            Action { time, ..actions::of(ActionKind::Wait) }
        })
    }

    pub(crate) fn needs(&self) -> ffi::Needs {
        let radios = self.0.radios();
        ffi::Needs {
            priority: self.0.config().priority.is_on(),
            addressee: radios.half_duplex.is_some(),
            shim: radios.shim,
            rts: self.0.needs_rts(),
            short_preamble: self.0.config().timing.short_preamble,
        }
    }

    pub(crate) fn take_bandwidth(
        &mut self,
        now: u64,
        elapsed_access: bool,
        keep_last: bool,
    ) -> ffi::Bandwidth {
        let (now, Self(dcf, meter)) = (Instant::from_nanos(now), self);
        (meter.elapsed_access, meter.keep_last) = (elapsed_access, keep_last);
        let Bandwidth { busy, idle, load, access, free, aef, capacity, retries, .. } =
            meter.close(now, dcf.stats(now));
        ffi::Bandwidth { busy, idle, load, access, free, aef, capacity, retries }
    }

    pub(crate) fn is_queue_full(&self, category: ffi::Category) -> bool {
        self.0.is_full_for(core_category(category))
    }

    pub(crate) fn stats(&mut self, now: u64) -> ffi::MacStats {
        let stats = self.0.stats(Instant::from_nanos(now));
        ffi::MacStats {
            busy: stats.busy.as_nanos(),
            load: stats.load.as_nanos(),
            access: stats.access.as_nanos(),
            rts_attempts: stats.rts_attempts,
            data_attempts: stats.data_attempts,
            duplicates: stats.duplicates,
            malformed: stats.malformed,
        }
    }
}

pub(crate) fn category_of(user_priority: u8) -> ffi::Category {
    ffi::Category { repr: Category::of_user_priority(user_priority) as u8 }
}

fn core_category(category: ffi::Category) -> Category {
    Category::ALL[usize::from(category.repr)]
}

const REASONS: [(DropReason, ffi::DropReason); 5] = [
    (DropReason::QueueFull, ffi::DropReason::QueueFull),
    (DropReason::Expired, ffi::DropReason::Expired),
    (DropReason::RetryLimit, ffi::DropReason::RetryLimit),
    (DropReason::RadioOff, ffi::DropReason::RadioOff),
    (DropReason::TooLong, ffi::DropReason::TooLong),
];

pub(crate) fn drop_reason(reason: DropReason) -> ffi::DropReason {
    REASONS.iter().find(|pair| pair.0 == reason).expect("every reason is listed").1
}

pub(crate) fn core_reason(reason: ffi::DropReason) -> DropReason {
    REASONS.iter().find(|pair| pair.1 == reason).expect("C++ passes only the named reasons").0
}
