// SPDX-License-Identifier: GPL-2.0-or-later

//! SUMO's activity files, which say when each vehicle enters and leaves the road.

use std::collections::BTreeMap;
use std::path::Path;

use super::Origin;
use super::lines::for_each_line;
use super::tcl::{self, Nodes, Skipped};
use crate::Result;

/// The most starts and stops in a file.
pub(crate) const MAX_SWITCHES: usize = 200_000;

/// A node, and the seconds from which and until which its radio is on.
pub type Stay = (u32, f64, Option<f64>);

/// Reads the stays of so many `nodes`, with the notes that follow the name of the file.
pub fn read_activity(path: &Path, nodes: u32) -> Result<(Vec<Stay>, Vec<String>)> {
    let (mut names, mut skipped) = (Nodes::up_to(nodes), Skipped::default());
    let (mut switches, mut count) = (BTreeMap::<u32, Vec<(f64, bool)>>::new(), 0);
    for_each_line(path, |line, number| {
        tcl::statements(line, |time, words| {
            match (time, words) {
                (Some(time), &[name, verb @ ("start" | "stop")]) => {
                    switches.entry(names.number(name)?).or_default().push((time, verb == "start"));
                    count += 1;
                }
                _ => skipped.add(number, words),
            }
            if count > MAX_SWITCHES {
                return Err(format!(
                    "this is more than {MAX_SWITCHES} starts and stops, the limit"
                ));
            }
            Ok(())
        })
    })?;
    if switches.is_empty() {
        let problem = "it starts and stops no node, as in $ns_ at 60.0 \"$g(1) start\"";
        return Err(Origin::File(path.into(), None).error(problem));
    }
    Ok((switches.into_iter().flat_map(stays).collect(), skipped.note().into_iter().collect()))
}

fn stays((node, mut switches): (u32, Vec<(f64, bool)>)) -> Vec<Stay> {
    // SUMO stops a vehicle at 0 if it is still on the road at the end.
    if let [(_, true), (0.0, false)] = switches[..] {
        switches.pop();
    }
    switches.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut stays, mut since) = (Vec::new(), (!switches[0].1).then_some(0.0));
    for (time, is_start) in switches {
        if is_start {
            since.get_or_insert(time);
        } else {
            stays.extend(since.take().map(|start| (node, start, Some(time))));
        }
    }
    stays.extend(since.map(|start| (node, start, None)));
    stays
}
