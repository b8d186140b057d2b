// SPDX-License-Identifier: GPL-2.0-or-later

//! A channel for each link of a path, in rotation: the four-channel chain (section 4.6).

use crate::dcf::{
    Attempt, Channel, Config, ConfigError, Packet, PathPosition, Policy, Protocol, Station,
};
use crate::settings;

settings! {
    pub(super) struct Settings {
        /// The number of channels that the links take in rotation.
        channels: u32 = 4, default_for(&[("rmp", "2")]), count(1, 8);
    }
}

pub(crate) const FOUR_CHANNEL: Protocol =
    Protocol::new("four-channel", "FourChannelMac", |values, config| {
        Ok(Box::new(LinkChannels::new(values.read(), config)?))
    })
    .with_settings::<Settings>()
    .with_rts()
    .on_a_path();

/// The DCF, on the channel of the link. Any other frame goes on that of the link downstream.
#[derive(Debug)]
pub(super) struct LinkChannels {
    pub(super) place: Option<PathPosition>,
    count: u32,
}

impl LinkChannels {
    pub(super) fn new(settings: Settings, config: &Config) -> Result<Self, ConfigError> {
        if config.priority.is_on() {
            return Err(ConfigError::new(
                "priority",
                "must be off where each link has its own channel",
            ));
        }
        config.check_channels(settings.channels)?;
        Ok(Self { place: config.path, count: settings.channels })
    }

    pub(super) fn bind(&self, station: &mut Station) {
        let to = station.head().map(|packet| packet.to);
        let link = self
            .place
            .map_or(0, |place| place.index - u32::from(to.is_some() && to == place.upstream));
        station.bind(Some(Channel((link % self.count) as u8)));
    }
}

impl Policy for LinkChannels {
    fn on_enqueue(&mut self, station: &mut Station, packet: &Packet) {
        if station.head() == Some(packet) {
            self.bind(station);
        }
    }

    fn on_give_up(&mut self, station: &mut Station, _: &Packet) {
        self.bind(station);
    }

    fn on_outcome(&mut self, station: &mut Station, _: &Attempt) {
        self.bind(station);
    }
}
