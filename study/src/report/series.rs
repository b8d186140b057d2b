// SPDX-License-Identifier: GPL-2.0-or-later

//! Throughput over time, as a mean over runs.

use super::details::scenario_seconds;
use crate::run::RunResult;

#[derive(Debug, Default)]
pub(super) struct MeanSeries {
    interval: f64,
    runs: u32,
    /// The total first, and then each flow that has its own.
    sums: Vec<Vec<f64>>,
}

impl MeanSeries {
    pub(super) fn add(&mut self, run: &RunResult) {
        let Some(interval) = scenario_seconds(run, "/interval") else { return };
        let flows = run.flows.iter().map(|flow| &flow.throughput_series_bps);
        let all = [&run.throughput_series_bps].into_iter().chain(flows).filter(|it| !it.is_empty());
        self.sums.resize(self.sums.len().max(all.clone().count()), Vec::new());
        for (sums, series) in self.sums.iter_mut().zip(all) {
            sums.resize(series.len(), 0.0);
            sums.iter_mut().zip(series).for_each(|(sum, value)| *sum += value);
        }
        (self.interval, self.runs) = (interval, self.runs + 1);
    }

    pub(super) fn is_recorded(&self) -> bool {
        self.runs > 0
    }

    /// The flows that have their own.
    pub(super) fn flows(&self) -> usize {
        self.sums.len().saturating_sub(1)
    }

    /// The middle of each interval in seconds, and the mean of one flow or of all.
    pub(super) fn points(&self, flow: Option<usize>) -> impl Iterator<Item = (f64, f64)> {
        let sums = self.sums.get(flow.map_or(0, |flow| flow + 1)).into_iter().flatten();
        sums.zip(0..)
            .map(|(sum, at)| ((f64::from(at) + 0.5) * self.interval, sum / f64::from(self.runs)))
    }
}
