//! The papers' analytic models, for `multihop model` and for claims.

mod aef;
mod calibration;
mod chain;
mod hop;
pub(crate) mod htc;
mod path_c;
mod smhp;
mod tree;
mod tree_file;

use std::ops::RangeInclusive;

use clap::{CommandFactory, Parser, Subcommand};
use serde_json::Value as Json;

use crate::input::units::{BitRate, Quantity};
use crate::stats::significant;
use crate::{Result, text_table};

/// A model, with its inputs.
#[derive(Debug, Subcommand)]
pub enum Model {
    /// SMHP: airtimes, upper limits, ideal throughput and tolerable rates
    Smhp(smhp::Inputs),
    /// The 2HCR thesis's estimate of what a tree delivers, step by step
    Tree(tree::Inputs),
    /// That thesis's hop at 1 Mb/s: waits, windows, and the most that a hop or a relay carries
    Hop(hop::Inputs),
    /// The AEF thesis's access efficiency and capacity of one link
    Aef(aef::Inputs),
    /// HTC: each ring's busy chances, throughput and delay, by the repaired Markov model
    Htc(htc::Inputs),
    /// The capacity of an 802.11b chain, by the Path C thesis's model and those it compares with
    Chain(chain::Inputs),
    /// What Path C grants to flows that ask in turn
    #[command(alias = "path_c")]
    PathC(path_c::Inputs),
    /// Capacities for Path C by progressive filling, from a sweep of one flow's rate over chains
    Filling(path_c::Filling),
}

impl Model {
    /// Its outputs, in SI units that their keys name.
    pub fn evaluate(&self) -> Result<Json> {
        match self {
            Self::Smhp(inputs) => inputs.evaluate(),
            Self::Htc(inputs) => inputs.evaluate(),
            Self::Chain(inputs) => inputs.evaluate(),
            Self::PathC(inputs) => inputs.evaluate(),
            Self::Filling(inputs) => inputs.evaluate(),
            Self::Tree(inputs) => inputs.evaluate(),
            Self::Aef(inputs) => Ok(inputs.evaluate()),
            Self::Hop(inputs) => Ok(inputs.evaluate()),
        }
    }
}

fn probability(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|p| (0.0..=1.0).contains(p)).ok_or("it must be from 0 to 1")
}

fn positive(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|it| (1e-9..=1e9).contains(it))
        .ok_or("it must be a number from 1e-9 to 1e9")
}

fn positive_rate(text: &str) -> std::result::Result<BitRate, String> {
    rate_within(text, BitRate(1e3)..=BitRate(1e10))
}

/// What a source offers, which may be nothing.
fn offered_rate(text: &str) -> std::result::Result<BitRate, String> {
    rate_within(text, BitRate(0.0)..=BitRate(1e12))
}

fn rate_within(text: &str, range: RangeInclusive<BitRate>) -> std::result::Result<BitRate, String> {
    BitRate::read(text, range).map_err(|wanted| format!("it must be {wanted}"))
}

/// Claims name a model's inputs as its flags do.
#[derive(Debug, Parser)]
#[command(no_binary_name = true)]
struct Call {
    #[command(subcommand)]
    model: Model,
}

/// Whether the model called `name` has the input `key`.
pub fn takes(name: &str, key: &str) -> bool {
    let command = Call::command();
    let mut inputs = command.find_subcommand(name).into_iter().flat_map(|it| it.get_arguments());
    inputs.any(|input| input.get_id() == key)
}

/// The number at a dotted path in a model's outputs.
pub fn output(
    name: &str,
    inputs: &[(String, String)],
    path: &str,
) -> std::result::Result<f64, String> {
    if Call::command().find_subcommand(name).is_none() {
        return Err(format!("{name} is neither one of the paper's studies nor a model"));
    }
    let flags = inputs.iter().map(|(key, value)| format!("--{}={value}", key.replace('_', "-")));
    let call =
        Call::try_parse_from([name.to_owned()].into_iter().chain(flags)).map_err(|error| {
            let message = error.to_string();
            format!(
                "the model {name}: {}",
                message.lines().next().unwrap_or_default().trim_start_matches("error: ")
            )
        })?;
    let outputs = call.model.evaluate().map_err(|error| error.to_string())?;
    let found = outputs.pointer(&format!("/{}", path.replace('.', "/")));
    found.and_then(Json::as_f64).ok_or_else(|| format!("the model {name} gives no number {path}"))
}

/// Outputs as text: single values first, and then each list as a table.
pub fn render(outputs: &Json) -> String {
    let entries = || outputs.as_object().into_iter().flatten();
    let singles = entries().filter(|(_, value)| !value.is_array());
    let rows: Vec<_> = singles.map(|(key, value)| in_handy_units(key, value).to_vec()).collect();
    let mut text = text_table::render(&rows, 1);
    for (key, items) in entries().filter_map(|(key, value)| Some((key, value.as_array()?))) {
        let row = |item: &Json, part: usize| {
            let cells = item.as_object().into_iter().flatten();
            cells.map(|(key, value)| in_handy_units(key, value)[part].clone()).collect()
        };
        let heading = items.first().map(|first| row(first, 0));
        let rows: Vec<_> =
            heading.into_iter().chain(items.iter().map(|item| row(item, 1))).collect();
        text += &format!("\n{}\n{}", key.replace('_', " "), text_table::render(&rows, 0));
    }
    text
}

/// An output's name and value.
fn in_handy_units(key: &str, value: &Json) -> [String; 2] {
    let (name, unit, factor) = match (key.strip_suffix("_s"), key.strip_suffix("_bps")) {
        (Some(name), _) => (name, " (us)", 1e6),
        (_, Some(name)) => (name, " (Mb/s)", 1e-6),
        _ => (key, "", 1.0),
    };
    let text = match (value.as_f64(), value.as_str()) {
        (Some(number), _) => {
            significant(number * factor, 5).parse::<f64>().unwrap_or(number).to_string()
        }
        (_, text) => text.map_or_else(|| value.to_string(), str::to_owned),
    };
    [name.replace('_', " ") + unit, text]
}
