// SPDX-License-Identifier: GPL-2.0-or-later

//! The switches of 2HCR and MC CSMA.

use super::{McCsma, TwoHcr, Variant};
use crate::dcf::{Config, ConfigError, HalfDuplex, Protocol, Radios};
use crate::{Duration, choices, settings};

/// The key of the setting that says what transceivers a node has.
pub const RADIO: &str = "radio";

/// The [`RADIO`] that the thesis describes.
pub const HALF_DUPLEX_RADIO: &str = Transceivers::OneForAll.word();

/// The same with all of [`ATTENTIVE_SWITCHES`] on.
pub const ATTENTIVE_RADIO: &str = Transceivers::Attentive.word();

/// The key of [`HalfDuplex::wait_for_neighbour`].
pub const WAIT_SWITCH: &str = "wait_for_neighbour";

/// The keys of the switches that [`ATTENTIVE_RADIO`] stands for.
pub const ATTENTIVE_SWITCHES: [&str; 2] = [WAIT_SWITCH, "leave_overheard"];

choices! {
    enum Transceivers {
        OneForEachChannel = "dual",
        OneForAll = "half-duplex",
        Attentive = "half-duplex-attentive",
    }
}

settings! {
    struct Settings {
        /// Whether MC CSMA is as the 2HCR thesis simulates it, or as it cites it.
        variant: Variant = "thesis", only(&["mc-csma"]);
        /// The number of channels. Each has a PHY of its own. On one, the MAC is the DCF, frame for
        /// frame.
        channels: u32 = 2, count(1, 8);
        /// Whether each channel has a transceiver of its own (`dual`), or all share one.
        /// `half-duplex-attentive` is our variant: half duplex with `wait_for_neighbour` and
        /// `leave_overheard`.
        radio: Transceivers = "dual";
        /// Whether an overheard RTS or CTS silences every channel.
        global_nav: bool = false;
        /// The microseconds that a half-duplex transceiver takes to change channel. It catches a
        /// frame only if that fits in the frame's preamble, which is 192 microseconds on 802.11b and
        /// 20 on 802.11a.
        switch_delay_us: u32 = 0, count(0, 100_000);
        /// Whether a half-duplex node contends only while all channels are idle, so that the next
        /// hop is not busy on another. This is our addition.
        wait_for_neighbour: bool = false;
        /// Whether a half-duplex node gives up a frame that is for another node when one begins on
        /// another channel. This is our addition.
        leave_overheard: bool = false;
    }
}

pub(crate) const TWO_HCR: Protocol = Protocol::new("2hcr", "TwoHcrMac", |values, config| {
    Ok(Box::new(TwoHcr::new(values.read::<Settings>().radios(config)?, config)))
})
.with_settings::<Settings>();

pub(crate) const MC_CSMA: Protocol = Protocol::new("mc-csma", "McCsmaMac", |values, config| {
    let settings: Settings = values.read();
    Ok(Box::new(McCsma::new(settings.radios(config)?, settings.variant)))
})
.with_settings::<Settings>();

impl Settings {
    fn radios(&self, config: &Config) -> Result<Radios, ConfigError> {
        config.check_channels(self.channels)?;
        let Self { switch_delay_us, wait_for_neighbour, leave_overheard, .. } = *self;
        let is_shared = self.radio != Transceivers::OneForEachChannel;
        let is_attentive = self.radio == Transceivers::Attentive;
        let for_shared_only = [
            ("switch_delay_us", switch_delay_us > 0),
            (WAIT_SWITCH, wait_for_neighbour),
            ("leave_overheard", leave_overheard),
        ];
        if let Some((key, _)) = for_shared_only.into_iter().find(|&(_, is_on)| is_on && !is_shared)
        {
            return Err(ConfigError::new(key, "needs a half-duplex radio. Choose that one"));
        }
        let switch_delay = Duration::from_micros(switch_delay_us.into());
        Ok(Radios {
            half_duplex: is_shared.then_some(HalfDuplex {
                switch_delay,
                wait_for_neighbour: wait_for_neighbour || is_attentive,
                leave_overheard: leave_overheard || is_attentive,
            }),
            global_nav: self.global_nav,
            shim: false,
        })
    }
}
