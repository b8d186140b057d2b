// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop model tree`.

use std::path::PathBuf;

use multihop_core::multichannel::estimator::{Calibration, Fault, Step, reduce};
use serde_json::{Value as Json, json};

use super::tree_file::Tree;
use super::{calibration, offered_rate};
use crate::input::units::BitRate;
use crate::{Error, Result};

/// The inputs of the hybrid estimator.
#[derive(Debug, clap::Args)]
pub struct Inputs {
    /// A CSV file with the columns node, parent and rate [default: the chain that the flags give]
    file: Option<PathBuf>,
    /// The length of the chain
    #[arg(long, default_value_t = 7, conflicts_with = "file", value_parser = clap::value_parser!(u32).range(1..=255))]
    hops: u32,
    /// Its sources, which are at its head
    #[arg(long, default_value_t = 1, conflicts_with = "file", value_parser = clap::value_parser!(u32).range(1..=255))]
    sources: u32,
    /// The relay, counted from the head, at which the last source joins instead
    #[arg(long, conflicts_with = "file", value_parser = clap::value_parser!(u32).range(1..=255))]
    branch: Option<u32>,
    /// What each source offers unless the file says, or a list for a chain's [default: 900kbps on a chain]
    #[arg(long, value_parser = offered_rate, allow_hyphen_values = true, value_delimiter = ' ')]
    rate: Vec<BitRate>,
    /// The MAC whose plateaus in the thesis are the calibration
    #[arg(long, default_value = "2hcr", value_parser = ["2hcr", "mc-csma", "dcf"], ignore_case = true)]
    mac: String,
    /// Whether they are those with RTS/CTS
    #[arg(long, default_value_t = false, action = clap::ArgAction::Set, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    rts: bool,
    /// Calibrate from the result folder of a sweep instead
    #[arg(long, value_name = "DIR", conflicts_with_all = ["mac", "rts"])]
    calibration: Option<PathBuf>,
    /// Use only this level of one of that sweep's axes, as in mac=2HCR
    #[arg(long, value_name = "AXIS=LEVEL", requires = "calibration")]
    only: Vec<String>,
}

impl Inputs {
    fn tree(&self) -> Result<Tree> {
        let Self { hops, sources, branch, .. } = *self;
        if self.rate.len() > 1 && self.rate.len() != sources as usize {
            return Err(Error::Input("--rate takes one rate, or one for each of --sources".into()));
        }
        if let Some(file) = &self.file {
            return Tree::read(file, self.rate.first().copied());
        }
        if branch.is_some_and(|branch| branch >= hops || sources < 2) {
            let problem = "--branch needs at least 2 --sources, and a relay below --hops";
            return Err(Error::Input(problem.into()));
        }
        let rates = if self.rate.is_empty() { &[BitRate(900e3)] } else { &self.rate[..] };
        Ok(Tree::chain(hops, sources, branch, rates))
    }

    pub(super) fn evaluate(&self) -> Result<Json> {
        let tree = self.tree()?;
        let calibration = match &self.calibration {
            Some(folder) => calibration::read(folder, &self.only)?,
            None => Calibration::thesis(&self.mac.to_lowercase(), self.rts).unwrap_or_default(),
        };
        let steps = reduce(&tree.nodes, &calibration).map_err(|(node, fault)| match fault {
            Fault::Uncalibrated { .. } => tree.error(
                node,
                format_args!("{fault}. That has {}", calibrated_topologies(&calibration)),
            ),
            _ => tree.error(node, fault),
        })?;
        let row = |step: &Step| {
            let names: Vec<_> = step.sources.iter().map(|&node| &*tree.names[node]).collect();
            json!({
                "node": tree.names[step.node],
                "fed_by": names.join(" "),
                "sources": step.sources.len(),
                "hops": step.hops,
                "per_source_bps": step.load,
                "delivered_bps": step.delivered,
            })
        };
        Ok(json!({
            "offered_bps": tree.nodes.iter().filter_map(|node| node.load).sum::<f64>(),
            "throughput_bps": steps.last().map(|step| step.delivered),
            "steps": steps.iter().map(row).collect::<Vec<_>>(),
        }))
    }
}

/// The basic topologies of a calibration, in words.
fn calibrated_topologies(calibration: &Calibration) -> String {
    let all: Vec<_> = calibration.topologies().collect();
    let group = |group: &[(usize, usize)]| {
        let hops: Vec<_> = group.iter().map(|(_, hops)| hops.to_string()).collect();
        format!("sources = {} at hops = {}", group[0].0, hops.join(", "))
    };
    all.chunk_by(|a, b| a.0 == b.0).map(group).collect::<Vec<_>>().join("; ")
}
