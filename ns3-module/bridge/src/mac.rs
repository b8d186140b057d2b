//! The DCF's inputs and outputs, in types that C++ shares.

use multihop_core::dcf::{
    Bandwidth, Channel, Class, ConfigError, Dcf, Discard, DropReason, Handle, Meter, Note, Outcome,
    Output, Packet, PhyEvent,
};
use multihop_core::wifi::{Address, Rate};
use multihop_core::{Duration, Instant};

use crate::ffi::{self, Action, ActionKind, PhyReport};
use crate::{config, logger};

/// More than any one event uses.
const DRAWS_IN_HAND: usize = 4;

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
            .with_class(Class::of_user_priority(user_priority));
        packet.rate = Rate::from_kbps(rate);
        self.0.enqueue(Instant::from_nanos(now), packet);
    }

    pub(crate) fn set_data_rate(&mut self, rate: u32) -> bool {
        Rate::from_kbps(rate).map(|rate| self.0.set_data_rate(rate)).is_some()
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

    pub(crate) fn handle_frame(&mut self, now: u64, channel: u8, header: &[u8], rate: u32) {
        let event = match Rate::from_kbps(rate) {
            Some(rate) => PhyEvent::RxOk { header, rate },
            None => PhyEvent::RxError,
        };
        self.0.handle_phy(Instant::from_nanos(now), Channel(channel), event);
    }

    pub(crate) fn handle_timeout(&mut self, now: u64) {
        self.0.handle_timeout(Instant::from_nanos(now));
    }

    pub(crate) fn poll(&mut self) -> Action {
        let of = |kind| Action {
            kind,
            reason: ffi::DropReason::QueueFull,
            header: [0; 24],
            channel: 0,
            shim: 0,
            opens_attempt: false,
            handle: 0,
            rate: 0,
            padding: 0,
            slots: 0,
            note: ffi::Note::default(),
            start: 0,
            time: 0,
        };
        if self.0.draws_left() < DRAWS_IN_HAND {
            return of(ActionKind::Draw);
        }
        let Some(output) = self.0.poll_output() else {
            let time = self.0.poll_timeout().map_or(u64::MAX, Instant::as_nanos);
            return Action { time, ..of(ActionKind::Wait) };
        };
        match output {
            Output::Transmit(frame) => {
                let mut action = match frame.body {
                    Some(Handle(handle)) => Action { handle, ..of(ActionKind::SendData) },
                    None => of(ActionKind::SendControl),
                };
                frame.header.emit(&mut action.header);
                Action {
                    channel: frame.channel.0,
                    shim: frame.shim.unwrap_or(0),
                    opens_attempt: frame.opens_attempt,
                    rate: frame.rate.kbps(),
                    padding: frame.padding,
                    time: frame.airtime.as_nanos(),
                    ..action
                }
            }
            Output::Deliver(None) => of(ActionKind::Deliver),
            Output::Deliver(Some(Note(value))) => {
                Action { note: ffi::Note { present: true, value }, ..of(ActionKind::Deliver) }
            }
            Output::Discard(Discard::Missed) => of(ActionKind::Missed),
            Output::Discard(_) => of(ActionKind::Discard),
            Output::Sent(Handle(handle)) => Action { handle, ..of(ActionKind::Sent) },
            Output::Dropped(Handle(handle), reason) => {
                Action { handle, reason: drop_reason(reason), ..of(ActionKind::Dropped) }
            }
            Output::Failed(Handle(handle), Outcome::NoCts) => {
                Action { handle, ..of(ActionKind::NoCts) }
            }
            Output::Failed(Handle(handle), _) => Action { handle, ..of(ActionKind::NoAck) },
            Output::Backoff(slots) => Action { slots, ..of(ActionKind::Backoff) },
            Output::Countdown(from, to) => {
                Action { start: from.as_nanos(), time: to.as_nanos(), ..of(ActionKind::Countdown) }
            }
            Output::Nav(Channel(channel), end) => {
                Action { channel, time: end.as_nanos(), ..of(ActionKind::Nav) }
            }
        }
    }

    pub(crate) fn needs(&self) -> ffi::Needs {
        let radios = self.0.radios();
        ffi::Needs {
            priority: self.0.config().priority.is_on(),
            addressee: radios.half_duplex.is_some(),
            shim: radios.shim,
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

    pub(crate) fn is_queue_full(&self) -> bool {
        self.0.is_full()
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

const REASONS: [(DropReason, ffi::DropReason); 5] = [
    (DropReason::QueueFull, ffi::DropReason::QueueFull),
    (DropReason::Expired, ffi::DropReason::Expired),
    (DropReason::RetryLimit, ffi::DropReason::RetryLimit),
    (DropReason::RadioOff, ffi::DropReason::RadioOff),
    (DropReason::TooLong, ffi::DropReason::TooLong),
];

fn drop_reason(reason: DropReason) -> ffi::DropReason {
    REASONS.iter().find(|pair| pair.0 == reason).expect("every reason is listed").1
}

pub(crate) fn core_reason(reason: ffi::DropReason) -> DropReason {
    REASONS.iter().find(|pair| pair.1 == reason).expect("C++ passes only the named reasons").0
}
