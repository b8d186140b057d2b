// SPDX-License-Identifier: GPL-2.0-or-later

//! The DCF's outputs, in types that C++ shares.

use multihop_core::dcf::{self, Channel, Discard, Handle, Note, Outcome, Output};
use multihop_core::wifi::Rate;
use multihop_core::wifi::wire::QOS_HEADER_LEN;

use crate::ffi::{self, Action, ActionKind};
use crate::{mac, rates};

/// An action whose fields are all zero.
#[inline]
pub(crate) fn of(kind: ActionKind) -> Action {
    Action {
        kind,
        reason: ffi::DropReason::QueueFull,
        category: ffi::Category::Background,
        header: [0; QOS_HEADER_LEN as usize],
        channel: 0,
        shim: 0,
        opens_attempt: false,
        handle: 0,
        rate: 0,
        mode: 0,
        padding: 0,
        slots: 0,
        note: ffi::Note::default(),
        start: 0,
        time: 0,
    }
}

#[inline]
pub(crate) fn convert(action: dcf::Action) -> Action {
    let counter = |kind, category, slots| Action {
        category: ffi::Category { repr: category as u8 },
        slots,
        ..of(kind)
    };
    match action {
        dcf::Action::Output(output) => convert_output(output),
        dcf::Action::Plan(packet) => Action {
            handle: packet.handle.0,
            rate: packet.rate.map_or(0, Rate::kbps),
            mode: packet.rate.map_or(u16::MAX, rates::mode_of),
            ..of(ActionKind::Plan)
        },
        dcf::Action::Queued(Handle(handle)) => Action { handle, ..of(ActionKind::Queued) },
        dcf::Action::Cleared(Handle(handle)) => Action { handle, ..of(ActionKind::Cleared) },
        dcf::Action::Backoff(category, slots) => counter(ActionKind::Backoff, category, slots),
        dcf::Action::Window(category, slots) => counter(ActionKind::Window, category, slots),
        _ => unreachable!("the bridge is built with the core, and knows every action"),
    }
}

fn convert_output(output: Output) -> Action {
    match output {
        Output::Transmit(frame) => {
            let mut action = match frame.body {
                Some(Handle(handle)) => Action { handle, ..of(ActionKind::SendData) },
                None => of(ActionKind::SendControl),
            };
            frame.header.emit_qos(frame.tid, &mut action.header);
            Action {
                channel: frame.channel.0,
                shim: frame.shim.unwrap_or(0),
                opens_attempt: frame.opens_attempt,
                rate: frame.rate.kbps(),
                mode: rates::mode_of(frame.rate),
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
            Action { handle, reason: mac::drop_reason(reason), ..of(ActionKind::Dropped) }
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
