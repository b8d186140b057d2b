// SPDX-License-Identifier: GPL-2.0-or-later

//! The manual's tables of settings and losses, and the C++ names of those losses.

use multihop_core::loss::Reason;
use multihop_core::protocol::type_settings;
use multihop_core::settings::Setting;

use super::{expect_file, pages, request, root, table};
use crate::scenario::reference::{default_in_words, sections, values_in_words};

/// One table for these sections. If they are of several kinds, it says where those differ.
pub(super) fn keys(names: &[&str]) -> String {
    let all = sections();
    let find = |name| all.iter().find(|it| it.name == name).unwrap_or_else(|| panic!("no {name}"));
    let mut rows: Vec<(Setting, String)> = Vec::new();
    for &name in names {
        for setting in &find(name).settings {
            let default = default_in_words(setting);
            match rows.iter_mut().find(|(known, _)| known.key == setting.key) {
                None => rows.push((*setting, default)),
                Some((known, _)) if known.default == setting.default => {}
                Some((_, words)) => {
                    *words += &format!("; {default} for {}", name.trim_start_matches("mac."))
                }
            }
        }
    }
    let all = if rows.iter().any(|(setting, _)| !setting.kinds.is_empty()) { "all" } else { "" };
    let row = |(setting, default): (Setting, String)| {
        let Setting { key, kinds, help, .. } = setting;
        let kinds = if kinds.is_empty() { all.into() } else { kinds.join(", ") };
        vec![format!("`{key}`"), default, values_in_words(&setting), kinds, help.into()]
    };
    let rows: Vec<_> = rows.into_iter().map(row).collect();
    table(&["Key", "Default", "Values", "Applies to", "Meaning"], &rows)
}

pub(super) fn attributes(type_name: &str) -> String {
    let row = |setting: Setting| {
        let default = setting.attribute_text(setting.default_value().unwrap());
        vec![format!("`{}`", setting.attribute_name()), format!("`{default}`"), setting.help.into()]
    };
    let rows: Vec<_> = type_settings(type_name).into_iter().map(row).collect();
    table(&["Attribute", "Default", "Meaning"], &rows)
}

pub(super) fn losses() -> String {
    let row = |reason: &Reason| vec![format!("`{}`", reason.name()), reason.help().into()];
    table(&["Reason", "Meaning"], &Reason::ALL.iter().map(row).collect::<Vec<_>>())
}

#[test]
fn the_manual_has_a_table_for_every_section() {
    let pages = pages();
    let lines = pages.iter().flat_map(|(_, text)| text.lines());
    let shown: Vec<_> = lines.filter_map(request).flatten().collect();
    let missing = sections().into_iter().map(|it| it.name).filter(|it| !shown.contains(&&**it));
    assert_eq!(missing.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn cpp_has_a_name_for_each_loss() {
    let constant = |reason: &Reason| {
        let (name, help) = (reason.name(), reason.help());
        format!("/// {help}\ninline constexpr const char* {} = \"{name}\";\n", name.to_uppercase())
    };
    let header = format!(
        "// SPDX-License-Identifier: GPL-2.0-or-later\n\n\
         // `make docs` writes this file from rust-core/src/loss.rs.\n\n\
         #ifndef MULTIHOP_LOSSES_H\n#define MULTIHOP_LOSSES_H\n\n\
         /// Why a packet did not arrive, as traces and results name that.\n\
         namespace ns3::multihop::losses\n{{\n\n{}\n}} // namespace ns3::multihop::losses\n\n#endif\n",
        Reason::ALL.iter().map(constant).collect::<String>()
    );
    expect_file(&root().join("ns3-module/model/multihop-losses.h"), &header);
}
