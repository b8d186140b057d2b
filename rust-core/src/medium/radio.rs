// SPDX-License-Identifier: GPL-2.0-or-later

//! One radio, and the signals that are arriving at it.

use super::{Arrival, Decoding, Event, Report, Rule, Transmission};
use crate::Instant;
use crate::dcf::Channel;

#[derive(Debug)]
pub(super) struct Radio<F> {
    node: usize,
    channel: Channel,
    /// It decodes only the frames that begin at this time or later, and none while it is off.
    listens_from: Option<Instant>,
    /// The end of its own last frame.
    pub(super) sends_until: Instant,
    /// The end of the last signal from another.
    pub(super) senses_until: Instant,
    /// Noise stays here past its end, until the next signal comes, so that it needs no deadline.
    arrivals: Vec<Arrival<F>>,
}

impl<F: Clone> Radio<F> {
    pub(super) fn new(node: usize, channel: Channel) -> Self {
        Self {
            node,
            channel,
            listens_from: Some(Instant::ZERO),
            sends_until: Instant::ZERO,
            senses_until: Instant::ZERO,
            arrivals: Vec::new(),
        }
    }

    pub(super) fn listen_from(&mut self, time: Option<Instant>) {
        self.listens_from = time;
        self.abandon_receptions();
    }

    pub(super) fn begin_sending(&mut self, transmission: &Transmission<F>, rule: &dyn Rule<F>) {
        if rule.is_half_duplex() {
            let is_free = self.sends_until <= transmission.start;
            assert!(is_free, "node {} sent two frames at once", self.node);
            self.abandon_receptions();
        }
        self.sends_until = self.sends_until.max(transmission.end);
    }

    /// A signal begins to arrive, from a node that is near enough to decode if `in_range`.
    pub(super) fn begin_arrival(
        &mut self,
        from: usize,
        transmission: Transmission<F>,
        in_range: bool,
        rule: &mut dyn Rule<F>,
    ) -> Report<F> {
        let now = transmission.start;
        self.senses_until = self.senses_until.max(transmission.end);
        self.arrivals.retain(|it| it.transmission.end > now || it.decoding != Decoding::Noise);

        let is_listening = self.listens_from.is_some_and(|time| time <= now);
        let is_deaf = rule.is_half_duplex() && now < self.sends_until;
        let decoding =
            if in_range && is_listening && !is_deaf { Decoding::Intact } else { Decoding::Noise };
        let awaits_header = transmission.header_end.is_some();
        let mut arrival = Arrival { from, transmission, decoding, awaits_header };
        rule.on_arrival(&mut arrival, &mut self.arrivals);
        self.arrivals.push(arrival);
        self.report(Event::Carrier { end: self.senses_until })
    }

    /// When the next PHY header or frame ends, of those that it is receiving.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.arrivals.iter().filter_map(next_report).min()
    }

    /// Reports one PHY header or frame that has ended by `now`.
    pub(super) fn finish_one(&mut self, now: Instant) -> Option<Report<F>> {
        let is_due = |arrival| next_report(arrival).is_some_and(|time| time <= now);
        let place = self.arrivals.iter().position(is_due)?;
        let arrival = &mut self.arrivals[place];
        let event = if std::mem::take(&mut arrival.awaits_header) {
            let Transmission { frame, end, .. } = arrival.transmission.clone();
            Event::Header { frame, end }
        } else {
            let Arrival { transmission, decoding, .. } = self.arrivals.remove(place);
            Event::End { frame: transmission.frame, intact: decoding == Decoding::Intact }
        };
        Some(self.report(event))
    }

    fn abandon_receptions(&mut self) {
        self.arrivals.iter_mut().for_each(|arrival| arrival.decoding = Decoding::Noise);
    }

    fn report(&self, event: Event<F>) -> Report<F> {
        Report { node: self.node, channel: self.channel, event }
    }
}

fn next_report<F>(arrival: &Arrival<F>) -> Option<Instant> {
    let Transmission { header_end, end, .. } = arrival.transmission;
    let time = header_end.filter(|_| arrival.awaits_header).unwrap_or(end);
    (arrival.decoding != Decoding::Noise).then_some(time)
}
