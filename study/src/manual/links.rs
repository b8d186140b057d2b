// SPDX-License-Identifier: GPL-2.0-or-later

//! Every link from a page into the repository leads somewhere.

use std::fs;

use super::{pages, root};

/// The name by which a link finds a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().trim().replace(' ', "-").to_lowercase()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let others = ["CONTRIBUTING.md", "docs/data/README.md"].map(|name| root().join(name));
    let others = others.map(|page| (page.clone(), fs::read_to_string(page).unwrap()));
    let mut broken = Vec::new();
    for (page, text) in pages().into_iter().chain(others) {
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        // The figures have a test of their own, which may be writing them.
        let is_figure = |link: &str| link.contains("figures/") && link.ends_with(".svg");
        for link in links.filter(|link| !link.starts_with("https://") && !is_figure(link)) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_place = |text: String| {
                text.lines().any(|line| line.starts_with('#') && anchor(line) == place)
            };
            if !target.exists()
                || !(place.is_empty() || fs::read_to_string(target).is_ok_and(has_place))
            {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
