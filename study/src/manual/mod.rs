// SPDX-License-Identifier: GPL-2.0-or-later

//! The manual's tables, figures and numbers are made from the declarations and the committed results.
//!
//! These tests fail while a file is out of date, and `make docs` has them rewrite it.
//! `CONTRIBUTING.md` says how a page asks for each.

mod data;
mod declared;
mod figures;
mod links;
mod numbers;

use std::path::{Path, PathBuf};
use std::{env, fs};

use data::Results;

const END: &str = "<!-- end -->";

/// Cargo runs a test in the folder of its package.
fn root() -> PathBuf {
    env::current_dir().unwrap().parent().unwrap().into()
}

/// The files of a folder that end in `extension`, in order.
fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        all.filter(|it| it.extension().is_some_and(|it| it == extension)).collect();
    files.sort();
    files
}

fn pages() -> Vec<(PathBuf, String)> {
    let pages = files("docs", "md").into_iter().chain([root().join("README.md")]);
    pages.map(|page| (page.clone(), fs::read_to_string(page).unwrap())).collect()
}

fn expect_file(file: &Path, wanted: &str) {
    let found = fs::read_to_string(file).unwrap_or_default();
    if found != wanted {
        let line = found.lines().zip(wanted.lines()).take_while(|(a, b)| a == b).count() + 1;
        let may_write = env::var_os("MULTIHOP_WRITE_DOCS").is_some();
        assert!(may_write, "{} is out of date from line {line}. Run make docs", file.display());
        fs::write(file, wanted).unwrap();
    }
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

/// The words of each comment in a page that asks for a table.
fn request(line: &str) -> Option<Vec<&str>> {
    let words: Vec<_> = line.strip_prefix("<!-- ")?.strip_suffix(" -->")?.split(' ').collect();
    ["keys", "attributes", "losses", "totals", "table"].contains(&words[0]).then_some(words)
}

#[test]
fn the_pages_agree_with_the_declarations_and_the_results() {
    let results = Results::read();
    for (page, text) in pages() {
        let (mut wanted, mut lines) = (String::new(), text.lines());
        while let Some(line) = lines.next() {
            let fail =
                |why: String| -> String { panic!("{}: {why}\n  in: {line}", page.display()) };
            wanted += &(numbers::refreshed(line, &results).unwrap_or_else(fail) + "\n");
            let table = match request(line).as_deref() {
                Some(["keys", names @ ..]) => declared::keys(names),
                Some(["attributes", type_name]) => declared::attributes(type_name),
                Some(["losses"]) => declared::losses(),
                Some(["totals", paper]) => results.totals_table(paper).unwrap_or_else(fail),
                Some(["table", name]) => figures::as_table(name, &results).unwrap_or_else(fail),
                Some(_) => fail("this asks for no table".into()),
                None => continue,
            };
            assert!(lines.any(|line| line == END), "{line} in {} needs {END}", page.display());
            wanted += &format!("{table}{END}\n");
        }
        expect_file(&page, &wanted);
    }
}
