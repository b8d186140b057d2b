// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop model htc`: the repaired Markov model of rings of 802.15.4 nodes.

use std::f64::consts::PI;

use multihop_core::htc::model::{self, Contenders, Ring};
use multihop_core::wpan::SLOT;
use serde_json::{Value as Json, json};

use super::positive;
use crate::input::units::{BitRate, Length, Quantity};
use crate::scenario::{filling_rate, frame_slots};
use crate::{Error, Result};

const MAX_STEPS: u32 = 20_000;

/// The inputs of the HTC model.
#[derive(Debug, clap::Args)]
pub struct Inputs {
    /// The paper's traffic rate: the share of the time that new frames would fill
    #[arg(long, default_value_t = 0.3, value_parser = positive, allow_negative_numbers = true)]
    load: f64,
    /// Whose new frames: those of a radio disc, of one node, or of the whole network
    #[arg(long, default_value = "disc", value_parser = ["disc", "node", "network"])]
    per: String,
    /// Nodes per square metre
    #[arg(long, default_value_t = 0.02, value_parser = positive, allow_negative_numbers = true)]
    density: f64,
    /// The radio range in metres
    #[arg(long, default_value_t = 20.0, value_parser = positive, allow_negative_numbers = true)]
    range: f64,
    /// A frame's length in slots of 10 bytes, with its headers
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(2..=14))]
    slots: u32,
    /// The number of rings
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..=20))]
    rings: u32,
    /// Whom a node contends with: all that it has heard, or as in the paper
    #[arg(long, default_value = "heard", value_parser = ["heard", "paper"])]
    geometry: String,
    /// The steps after which the iteration is given up
    #[arg(long, default_value_t = MAX_STEPS, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    max_steps: u32,
}

impl Inputs {
    pub(super) fn evaluate(&self) -> Result<Json> {
        let density = self.density * self.range * self.range;
        let sharing = match self.per.as_str() {
            "node" => 1.0,
            "disc" => PI * density,
            _ => PI * density * f64::from(self.rings * self.rings),
        };
        let inputs = model::Inputs {
            contenders: if self.geometry == "paper" {
                Contenders::Paper
            } else {
                Contenders::Heard
            },
            rings: self.rings,
            density,
            frame_slots: self.slots.into(),
            node_load: self.load / sharing,
            max_steps: self.max_steps,
        };
        let rings = model::solve(&inputs).map_err(|error| match error {
            model::Error::NotTwoRings => Error::Input(format!("--geometry: {error}")),
            _ => Error::Failed(error.to_string()),
        })?;
        let row = |(ring, number): (&Ring, u32)| {
            json!({
                "ring": number,
                "nodes": ring.nodes,
                "load": ring.node_load * sharing,
                "tau": ring.tau,
                "alpha": ring.alpha,
                "beta": ring.beta,
                "collision": ring.collision,
                "alone": ring.alone,
                "throughput": ring.throughput,
                "delivery": ring.delivery,
                "delay_s": delay(ring),
            })
        };
        Ok(json!({ "rings": rings.iter().zip(1..).map(row).collect::<Vec<_>>() }))
    }
}

/// A ring's delay in seconds.
pub(crate) fn delay(ring: &Ring) -> f64 {
    ring.delay_slots * SLOT.as_secs_f64()
}

/// The model's ring `n` for a result's scenario, if that is one which the model describes: rings
/// with one flow from all nodes, and ideal silencing.
pub(crate) fn ring_of(scenario: &Json, contenders: Contenders, n: usize) -> Option<Ring> {
    let at = |pointer| scenario.pointer(pointer);
    let [flow] = at("/flows")?.as_array()?.as_slice() else { return None };
    (at("/mac/htc/silencing")? == "ideal" && flow["from"] == "all").then_some(())?;
    let size = flow["size"].as_u64()? as u32;
    // The rate is in packets of the counted size.
    let weight = flow["counted_size"].as_f64().map_or(1.0, |counted| counted / f64::from(size));
    let inputs = model::Inputs {
        contenders,
        rings: at("/topology/rings")?.as_u64()? as u32,
        density: at("/topology/density")?.as_f64()?
            * Length::parse(at("/radio/range")?.as_str()?)?.powi(2),
        frame_slots: frame_slots(size),
        node_load: BitRate::parse(flow["rate"].as_str()?)? / (weight * filling_rate(size)),
        max_steps: MAX_STEPS,
    };
    model::solve(&inputs).ok()?.get(n.checked_sub(1)?).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_packets_give_the_same_ring_however_their_bytes_are_counted() {
        let delay_with = |rate: &str, counted_size: Option<u32>| {
            let scenario = json!({
                "topology": { "rings": 2, "density": 0.02 },
                "radio": { "range": "20m" },
                "mac": { "htc": { "silencing": "ideal" } },
                "flows": [{ "from": "all", "size": 32, "rate": rate, "counted_size": counted_size }],
            });
            delay(&ring_of(&scenario, Contenders::Heard, 1).unwrap())
        };
        assert_eq!(delay_with("500bps", None), delay_with("1000bps", Some(64)));
        assert!(delay_with("500bps", None) < delay_with("1000bps", None));
    }
}
