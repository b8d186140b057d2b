//! The registry of protocols: the MACs of both radios, and DSR's metrics.
//!
//! An [`Entry`] is all that a MAC needs to become a `mac.kind` in scenarios and a type in ns-3. Its
//! settings become the keys of `[mac.NAME]` and that type's attributes. A crate of your own lists
//! its entries as `pub const PROTOCOLS: &[Entry]`, and `make PROTOCOLS=DIR` has them [added](add).

use std::sync::OnceLock;

pub use crate::dcf::{Build, CHANNELS, Protocol, WIDE_SWITCH};
use crate::dsr::metric;
pub use crate::htc::Protocol as WpanProtocol;
use crate::released::listing_options;
#[allow(deprecated)]
pub use crate::released::{OptionKind, OptionSpec, Options};
pub use crate::settings::attribute_name;
use crate::settings::{Declared, Domain, Owner, Setting};
use crate::{chain, dcf, dsr, htc, multichannel, path_c, rb_mac, smhp};

/// Every Wi-Fi MAC that is built in, the plain DCF first.
pub const ALL: &[Protocol] = listing_options![
    Protocol::PLAIN,
    rb_mac::PROTOCOL,
    smhp::SMHP,
    smhp::E_SMHP,
    multichannel::TWO_HCR,
    multichannel::MC_CSMA,
    chain::RMP,
    chain::FOUR_CHANNEL,
];

/// Every 802.15.4 MAC that is built in.
const WPAN: &[WpanProtocol] = &[htc::HTC_CELLS, htc::HTC, htc::H_NAME, htc::CL_DNA];

/// The `mac.kind` of stock ns-3's own MAC.
pub const STOCK: &str = "ns3";

/// The keys that scenarios have in `[mac]`, beside those of [`dcf::Config`].
const MAC_KEYS: [&str; 4] = ["kind", "rts", "aggregation", "priority"];

static ADDED: OnceLock<&[Entry]> = OnceLock::new();

/// One protocol.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Entry {
    /// A MAC for 802.11.
    Wifi(&'static Protocol),
    /// A MAC for 802.15.4.
    Wpan(&'static WpanProtocol),
    /// A metric for DSR, with its value of `routing.dsr.metric`.
    Metric(&'static str, metric::Build),
}

impl Entry {
    /// Its name in scenarios.
    pub fn name(&self) -> &'static str {
        match *self {
            Self::Wifi(protocol) => protocol.name,
            Self::Wpan(protocol) => protocol.name,
            Self::Metric(name, _) => name,
        }
    }

    /// Its ns-3 type within `ns3::multihop`, if it is a MAC.
    pub fn type_name(&self) -> Option<&'static str> {
        match self {
            Self::Wifi(protocol) => Some(protocol.type_name),
            Self::Wpan(protocol) => Some(protocol.type_name),
            Self::Metric(..) => None,
        }
    }

    /// The full name of the ns-3 type from which its own inherits, if it is a MAC.
    pub fn parent_type(&self) -> Option<&'static str> {
        match self {
            Self::Wifi(_) => Some(dcf::TYPE),
            Self::Wpan(_) => Some(htc::TYPE),
            Self::Metric(..) => None,
        }
    }

    /// Its settings. A metric has none but DSR's.
    pub fn settings(&self) -> Vec<Setting> {
        match self {
            Self::Wifi(protocol) => protocol.settings(),
            Self::Wpan(protocol) => protocol.settings(),
            Self::Metric(..) => Vec::new(),
        }
    }

    /// Whether it is a MAC.
    pub fn is_mac(&self) -> bool {
        self.type_name().is_some()
    }

    /// What keeps it from standing beside `others`.
    fn check(&self, others: &[Self]) -> Result<(), String> {
        let name = self.name();
        if !is_made_of(name, |c| matches!(c, 'a'..='z' | '0'..='9' | '-' | '_')) {
            return Err("its name may have only small letters, digits, - and _".into());
        }
        if others.iter().any(|other| other.name() == name && other.is_mac() == self.is_mac()) {
            return Err("that name is taken. Choose another".into());
        }
        if let Self::Metric(_, build) = self {
            return build(&dsr::Settings::default()).shape().check();
        }
        let type_name = self.type_name().unwrap_or_default();
        let shared_keys = dcf::Config::SETTINGS.iter().map(|setting| setting.key);
        if shared_keys.chain(MAC_KEYS).chain([STOCK]).any(|taken| taken == name) {
            return Err("that name has another meaning in [mac]. Choose another".into());
        }
        // That ending keeps it apart from the module's other types.
        if !is_made_of(type_name, |c| c.is_ascii_alphanumeric()) || !type_name.ends_with("Mac") {
            return Err(format!(
                "its type {type_name:?} must be letters and digits that end in Mac"
            ));
        }
        if type_name == "WpanMac" {
            return Err("its type WpanMac is the parent of others. Choose another".into());
        }
        if let Some(other) = others.iter().find(|other| other.type_name() == Some(type_name)) {
            let other = other.name();
            return Err(format!("its type {type_name} is that of {other:?}. Choose another"));
        }
        let inherited = type_settings(self.parent_type().unwrap_or_default());
        let settings = self.settings();
        (settings.iter().enumerate())
            .try_for_each(|(at, setting)| check_setting(setting, &settings[..at], &inherited))
    }
}

fn is_made_of(name: &str, is_allowed: fn(char) -> bool) -> bool {
    !name.is_empty() && name.chars().all(is_allowed)
}

fn check_setting(
    setting: &Setting,
    earlier: &[Setting],
    inherited: &[Setting],
) -> Result<(), String> {
    let (key, attribute) = (setting.key, setting.attribute_name());
    if inherited.iter().any(|other| other.attribute_name() == attribute) {
        return Err(format!("every MAC has an attribute {attribute} already. Rename {key}"));
    }
    if earlier.iter().any(|other| other.key == key || other.attribute_name() == attribute) {
        return Err(format!("it has the setting {key} twice. Rename its own"));
    }
    match (setting.default, setting.domain) {
        (Some(default), domain) if domain != Domain::Other => {
            setting.parse(default).map(drop).map_err(|error| format!("the default of {error}"))
        }
        _ => Err(format!("its setting {key} needs a default, as an ns-3 attribute does")),
    }
}

/// Why [`add`] refused a protocol.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the protocol {name:?} cannot be added: {problem}")]
#[non_exhaustive]
pub struct Refusal {
    /// The protocol's name.
    pub name: &'static str,
    /// What is wrong with it.
    pub problem: String,
}

/// Every protocol: those that are built in, and then those that have been added.
pub fn entries() -> impl Iterator<Item = Entry> {
    let macs = ALL.iter().map(Entry::Wifi).chain(WPAN.iter().map(Entry::Wpan));
    let metrics = metric::ALL.iter().map(|&(name, build)| Entry::Metric(name, build));
    macs.chain(metrics).chain(ADDED.get().copied().unwrap_or_default().iter().copied())
}

/// The MAC called `name`, for either radio.
pub fn find_mac(name: &str) -> Option<Entry> {
    entries().find(|entry| entry.is_mac() && entry.name() == name)
}

/// The settings that are attributes of one of the module's own ns-3 types.
pub fn type_settings(type_name: &str) -> Vec<Setting> {
    let all = [
        dcf::Config::SETTINGS,
        dcf::Framing::SETTINGS,
        dcf::Priority::SETTINGS,
        htc::Config::SETTINGS,
        htc::Inward::SETTINGS,
        dsr::Settings::SETTINGS,
        path_c::Settings::SETTINGS,
    ];
    let is_its = |setting: &&Setting| matches!(setting.owner, Owner::Type(it) if it == type_name);
    all.into_iter().flatten().filter(is_its).copied().collect()
}

/// Checks that `added` could join the registry as it is now.
pub fn check(added: &[Entry]) -> Result<(), Refusal> {
    let mut known: Vec<_> = entries().collect();
    for entry in added {
        entry.check(&known).map_err(|problem| Refusal { name: entry.name(), problem })?;
        known.push(*entry);
    }
    Ok(())
}

/// Adds a crate's protocols to the registry, for the rest of the process.
///
/// A process has one such list. Adding the same one again does nothing, so each test may do that.
pub fn add(added: &'static [Entry]) -> Result<(), Refusal> {
    let verdict = check(added);
    let Some(first) = added.first() else { return verdict };
    if verdict.is_err() && ADDED.get().is_none() {
        return verdict;
    }
    let known = ADDED.get_or_init(|| {
        metric::add(added.iter().filter_map(|entry| match *entry {
            Entry::Metric(name, build) => Some((name, build)),
            _ => None,
        }));
        added
    });
    if known.iter().map(Entry::name).eq(added.iter().map(Entry::name)) {
        return Ok(());
    }
    Err(Refusal { name: first.name(), problem: "another list has been added already".into() })
}

impl Protocol {
    /// The Wi-Fi MAC called `name`.
    pub fn find(name: &str) -> Option<&'static Self> {
        if let Entry::Wifi(protocol) = find_mac(name)? { Some(protocol) } else { None }
    }
}

impl WpanProtocol {
    /// The 802.15.4 MAC called `name`.
    pub fn find(name: &str) -> Option<&'static Self> {
        if let Entry::Wpan(protocol) = find_mac(name)? { Some(protocol) } else { None }
    }
}
