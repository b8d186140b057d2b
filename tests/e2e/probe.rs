// SPDX-License-Identifier: GPL-2.0-or-later

//! An 802.15.4 MAC for test_extending.py. Whenever it backs off, it writes down its settings.

use multihop_core::htc::{Context, Policy};
use multihop_core::protocol::WpanProtocol;
use multihop_core::settings::Domain;
use multihop_core::{Duration, Rng, choices, settings};

choices! {
    enum Mood {
        Calm = "calm",
        Bold = "bold",
    }
}

settings! {
    struct Probe {
        /// A time.
        pause: Duration = "1ms", time("0s", "1s");
        /// A bit rate.
        budget: f64 = "1kbps", within(Domain::BitRate(0.0, 1e6));
        /// A power.
        floor: f64 = "-90dBm", within(Domain::Power(-120.0, 0.0));
        /// A choice.
        mood: Mood = "calm";
    }
}

pub(crate) const PROTOCOL: WpanProtocol =
    WpanProtocol::new("probe", "ProbeMac", |values, _| Ok(Box::new(values.read::<Probe>())))
        .with_settings::<Probe>();

impl Policy for Probe {
    fn backoff(&mut self, _: &Context<'_>, standard: u64, _: &mut Rng) -> u64 {
        let Self { pause, budget, floor, mood } = self;
        let text = format!("{} {budget} {floor} {mood}", pause.as_nanos());
        std::fs::write(std::env::var("PROBE_FILE").unwrap(), text).unwrap();
        standard
    }
}
