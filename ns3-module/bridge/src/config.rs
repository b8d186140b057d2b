//! The list of protocols, going out, and a MAC's settings, coming in.

use multihop_core::dcf::{
    self, Category, Config, ConfigError, Contention, Dcf, Framing, PathPosition,
};
use multihop_core::protocol::{self, Entry, Protocol};
use multihop_core::wifi::{Address, Rate};
use multihop_core::{Duration, Instant, Rng};

use crate::{ffi, options, rates};

pub(crate) fn protocols() -> Vec<ffi::ProtocolInfo> {
    crate::own::add_protocols();
    let describe = |entry: Entry| {
        Some(ffi::ProtocolInfo {
            name: entry.name().into(),
            type_name: format!("ns3::multihop::{}", entry.type_name()?),
            parent_type: entry.parent_type()?.into(),
            options: entry.settings().iter().map(options::describe).collect(),
        })
    };
    protocol::entries().filter_map(describe).collect()
}

pub(crate) fn check_config(config: &ffi::MacConfig) -> ffi::ConfigError {
    options::report(build(config, &[], Instant::ZERO))
}

pub(crate) fn summarize(given: &ffi::MacConfig) -> Result<Vec<ffi::OptionValue>, ConfigError> {
    let named = |(name, value): (&str, _)| ffi::OptionValue { name: name.into(), value };
    Ok(read(given)?.summary().into_iter().map(named).collect())
}

pub(crate) fn build(
    given: &ffi::MacConfig,
    draws: &[f64],
    now: Instant,
) -> Result<Dcf, ConfigError> {
    let config = read(given)?;
    let protocol = Protocol::find(&given.protocol)
        .ok_or_else(|| ConfigError::new("protocol", "is not one that this build has"))?;
    let values = options::read(&protocol.settings(), &given.options)?;
    let policy = protocol.policy_from(&values, &config)?;
    // Random choices other than backoffs must not use up the stream, so they only take a seed.
    let seed = draws.iter().fold(0, |seed, draw| Rng::new(seed ^ draw.to_bits()).next_u64());
    Dcf::with_draws(config, policy, seed, draws, now)
}

fn read(given: &ffi::MacConfig) -> Result<Config, ConfigError> {
    let rate = |setting, rate| {
        rates::read(rate)
            .ok_or_else(|| ConfigError::new(setting, "must be a mode that the PHY has"))
    };
    let attributes = options::read(&protocol::type_settings(dcf::TYPE), &given.options)?;
    let mut config: Config = attributes.read();
    config.priority = attributes.read();
    config.timing = attributes.read::<Framing>().applied_to(config.timing);

    // The rest is what ns-3's own objects say.
    config.address = Address(given.address);
    config.timing.slot = Duration::from_nanos(given.slot);
    config.timing.sifs = Duration::from_nanos(given.sifs);
    config.timing.cca_delay = Duration::from_nanos(given.cca_delay);
    config.channels = given.channels;
    config.timing.slowest_ack = Duration::from_nanos(given.slowest_ack);
    config.data_rate = rate("data_rate", &given.data_rate)?;
    config.control_rate = rate("control_rate", &given.control_rate)?;
    config.broadcast_rate = rate("broadcast_rate", &given.broadcast_rate)?;
    let basic_rates = given.basic_rates.iter().map(|&kbps| Rate::from_kbps(kbps));
    config.basic_rates = (basic_rates.collect::<Option<_>>())
        .ok_or_else(|| ConfigError::new("basic_rates", "must be a mode that the PHY has"))?;
    config.rates = given.rates.iter().filter_map(rates::read).collect();
    config.rts_threshold = given.rts_threshold;
    (config.owner_plans, config.owner_gives_up) = (true, given.manager_gives_up);
    config.rates_adapt = given.manager_adapts;
    if given.contention.len() > 1 {
        config.enable_qos();
    }
    for (category, given) in Category::ALL.into_iter().zip(&given.contention) {
        config.set_contention(category, contention(given));
    }
    let ffi::PathPosition { index, hops, upstream, downstream } = given.path;
    config.path = (hops > 0).then(|| PathPosition {
        index,
        hops,
        upstream: (index > 0).then_some(Address(upstream)),
        downstream: (index < hops).then_some(Address(downstream)),
    });
    Ok(config)
}

pub(crate) fn contention(given: &ffi::Contention) -> Contention {
    let ffi::Contention { aifsn, cw_min, cw_max, queue_limit, queue_lifetime } = *given;
    Contention {
        aifsn,
        cw_min,
        cw_max,
        queue_limit,
        queue_lifetime: Some(Duration::from_nanos(queue_lifetime)),
    }
}
