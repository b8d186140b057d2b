// SPDX-License-Identifier: GPL-2.0-or-later

//! The manual's tables and the C++ names of losses are made from the declarations.
//!
//! A page asks for a table with a comment such as `<!-- keys radio -->`, and `<!-- end -->` follows the
//! table. These tests fail while a file is out of date, and `make docs` has them rewrite it.

use std::fs;
use std::path::{Path, PathBuf};

use multihop_core::loss::Reason;
use multihop_core::protocol::type_settings;
use multihop_core::settings::Setting;
use multihop_study::scenario::reference::{default_in_words, sections, values_in_words};

const END: &str = "<!-- end -->";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn pages() -> Vec<(PathBuf, String)> {
    let files = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = files.filter(|file| file.extension().is_some_and(|it| it == "md"));
    pages.map(|page| (page.clone(), fs::read_to_string(page).unwrap())).collect()
}

fn expect_file(file: &Path, wanted: &str) {
    if fs::read_to_string(file).is_ok_and(|found| found == wanted) {
        return;
    }
    let may_write = std::env::var_os("MULTIHOP_WRITE_DOCS").is_some();
    assert!(may_write, "{} is out of date. Run make docs", file.display());
    fs::write(file, wanted).unwrap();
}

/// A Markdown table, without the columns that are empty.
fn table(heading: &[&str], rows: &[Vec<String>]) -> String {
    let used: Vec<_> =
        (0..heading.len()).filter(|&at| rows.iter().any(|row| !row[at].is_empty())).collect();
    let line = |cell: &dyn Fn(usize) -> String| {
        format!("| {} |\n", used.iter().map(|&at| cell(at)).collect::<Vec<_>>().join(" | "))
    };
    let body: String = rows.iter().map(|row| line(&|at| row[at].clone())).collect();
    format!("{}{}|\n{body}", line(&|at| heading[at].into()), "|---".repeat(used.len()))
}

/// One table for these sections. If they are of several kinds, it says where those differ.
fn keys(names: &[&str]) -> String {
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

fn attributes(type_name: &str) -> String {
    let row = |setting: Setting| {
        let default = setting.attribute_text(setting.default_value().unwrap());
        vec![format!("`{}`", setting.attribute_name()), format!("`{default}`"), setting.help.into()]
    };
    let rows: Vec<_> = type_settings(type_name).into_iter().map(row).collect();
    table(&["Attribute", "Default", "Meaning"], &rows)
}

fn losses() -> String {
    let row = |reason: &Reason| vec![format!("`{}`", reason.name()), reason.help().into()];
    table(&["Reason", "Meaning"], &Reason::ALL.iter().map(row).collect::<Vec<_>>())
}

/// The words of each comment in a page that asks for a table.
fn request(line: &str) -> Option<Vec<&str>> {
    let words: Vec<_> = line.strip_prefix("<!-- ")?.strip_suffix(" -->")?.split(' ').collect();
    ["keys", "attributes", "losses"].contains(&words[0]).then_some(words)
}

#[test]
fn the_manuals_tables_are_those_of_the_declarations() {
    for (page, text) in pages() {
        let (mut wanted, mut lines) = (String::new(), text.lines());
        while let Some(line) = lines.next() {
            wanted += &format!("{line}\n");
            let table = match request(line).as_deref() {
                Some(["keys", names @ ..]) => keys(names),
                Some(["attributes", type_name]) => attributes(type_name),
                Some(["losses"]) => losses(),
                _ => continue,
            };
            assert!(lines.any(|line| line == END), "{line} in {} needs {END}", page.display());
            wanted += &format!("{table}{END}\n");
        }
        expect_file(&page, &wanted);
    }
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
