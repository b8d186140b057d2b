// SPDX-License-Identifier: GPL-2.0-or-later

//! The scenario within a stored result, which lists every key that its release had.

use crate::Result;
use crate::input::{Node, Value};

/// The keys whose defaults differ from what was done before they existed. Each has its table, the
/// kind that it belongs to, its name, and the value that does the same as then.
const LATER_KEYS: &[[&str; 4]] = &[
    ["routing", "static", "avoid_poor_links", "false"],
    ["routing", "dsr", "value_ages", "false"],
    ["routing", "dsr", "thorough_search", "false"],
    ["routing", "dsr", "reply_wait", "0s"],
    ["routing", "dsr", "recheck_route", "false"],
    ["routing", "dsr", "probes_like_data", "false"],
    ["routing", "dsr", "steady_history", "0"],
    ["routing", "dsr", "probe_margin", "0"],
    ["routing", "dsr", "learn_from_requests", "false"],
    ["routing", "dsr", "learn_prefixes", "false"],
    ["routing", "dsr", "offer_data_routes", "false"],
    ["routing", "dsr", "blacklist_time", "0s"],
    ["routing", "dsr", "unknown_options", "false"],
    ["routing", "dsr", "adaptive_ack_timeout", "false"],
    ["routing", "dsr", "control_waits", "false"],
    ["mac", "smhp", "fall_back", "false"],
    ["mac", "e-smhp", "fall_back", "false"],
    ["mac", "htc", "pace_coupling", "false"],
    ["mac", "htc", "silence_sink", "true"],
    ["mac", "htc", "max_lost_beacons", "0"],
    ["mac", "h-name", "max_lost_beacons", "0"],
    ["mac", "cl-dna", "max_lost_beacons", "0"],
];

/// Gives each of those keys that `scenario` lacks the value with which it ran.
pub(crate) fn as_it_ran(mut scenario: Node) -> Result<Node> {
    for [table, kind, key, value] in LATER_KEYS {
        let Some(stored) = scenario.get(table) else { continue };
        let is_chosen =
            matches!(stored.get("kind").map(|it| &it.value), Some(Value::Text(it)) if it == kind);
        if is_chosen && stored.get(kind).and_then(|own| own.get(key)).is_none() {
            scenario.assign(&format!("{table}.{kind}.{key}={value}"))?;
        }
    }
    Ok(scenario)
}
