// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop model hop`: the timing of one 802.11b hop at 1 Mb/s, as in the 2HCR thesis.

use multihop_core::dcf::{Class, Config, Scheme};
use multihop_core::wifi::{Address, Rate, Standard, wire};
use serde_json::{Value as Json, json};

/// The inputs of the hop model. The defaults are the thesis's.
#[derive(Debug, clap::Args)]
pub struct Inputs {
    /// Bytes in the frame's body; the default makes a frame of 2000 us
    #[arg(long, default_value_t = 198, value_parser = clap::value_parser!(u32).range(1..=2304))]
    body: u32,
    /// Whether every frame has RTS/CTS
    #[arg(long, default_value_t = false, action = clap::ArgAction::Set, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    rts: bool,
    /// How commands are favoured
    #[arg(long, default_value = "none", value_parser = Scheme::WORDS.to_vec(), ignore_case = true)]
    priority: String,
    /// The neighbours of a merge node
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=1000))]
    neighbours: u32,
    /// The channels that they share
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..=8))]
    channels: u32,
}

impl Inputs {
    pub(super) fn evaluate(&self) -> Json {
        let mut config = Config::new(Address([0; 6]), Standard::B);
        config.priority.scheme = Scheme::find(&self.priority).unwrap_or_default();
        let (timing, rate) = (config.timing, Rate::DSSS_1);
        let frame = timing.airtime(wire::data_len(self.body), rate);
        // At 1 Mb/s the thesis counts a bit for each microsecond of the frame.
        let bits = frame.ceil_micros() as f64;
        let class = |(name, class)| {
            let access = config.access(class, self.rts);
            let exchange = match access.rts {
                true => config.exchange_airtime(self.body, rate),
                false => frame + timing.sifs + config.response_airtime(rate),
            };
            let cycle = (access.ifs + exchange).as_secs_f64();
            let backoff = (timing.slot * access.cw_min).as_secs_f64();
            json!({
                "class": name,
                "wait_s": access.ifs.as_secs_f64(),
                "cw_min": access.cw_min,
                "longest_first_backoff_s": backoff,
                "one_hop_bps": bits / (cycle + backoff / 2.0),
                "half_duplex_relay_bps": bits / (2.0 * cycle),
            })
        };
        let pairs = |count: u32| count * count.saturating_sub(1) / 2;
        let share = |channel| (self.neighbours + channel) / self.channels;
        json!({
            "frame_s": frame.as_secs_f64(),
            "body_bytes": self.body,
            "pairs_on_one_channel": pairs(self.neighbours),
            "fewest_pairs_sharing_a_channel": (0..self.channels).map(share).map(pairs).sum::<u32>(),
            "classes": ([("data", Class::Data), ("command", Class::Command)].map(class)),
        })
    }
}
