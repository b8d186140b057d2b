// SPDX-License-Identifier: GPL-2.0-or-later

//! Sharing the work of several studies among tasks, so that each takes about the same time.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use serde::{Deserialize, Serialize};

use super::cost::cell_costs;
use super::precision::Standing;
use super::{Job, Refinement, Store};
use crate::Result;

/// What a study still needs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Work {
    /// These runs.
    Runs(Vec<Job>),
    /// As many as its precision asks for.
    Refine(Refinement),
}

impl Work {
    /// Whether work that was read from a file names only what the store's study has.
    pub(super) fn suits(&self, store: &Store) -> bool {
        let cells = store.grid.cells.len();
        match (self, store.precision()) {
            (Self::Runs(jobs), _) => jobs.iter().all(|job| job.cell < cells),
            (Self::Refine(refinement), Some(precision)) => refinement.groups.iter().all(|group| {
                let first = group.first().filter(|&&cell| cell < cells);
                first.is_some_and(|&cell| precision.group_of(&store.grid, cell) == *group)
            }),
            (Self::Refine(_), None) => false,
        }
    }
}

/// One task's work, each part with the place of its study.
pub(super) type Task = Vec<(usize, Work)>;

/// Some work that is not split further, and the CPU time that it is expected to take.
struct Piece {
    study: usize,
    work: Work,
    cost: f64,
    /// How many tasks can usefully work on it at once.
    hands: usize,
}

/// Shares the work among at most `max_tasks` tasks, of which none is empty.
pub(super) fn pack(studies: &[(&Store, &Work)], max_tasks: usize) -> Result<Vec<Task>> {
    let mut pieces = Vec::new();
    for (study, (store, work)) in studies.iter().enumerate() {
        pieces.extend(pieces_of(study, store, work)?);
    }
    let fair_share = pieces.iter().map(|piece| piece.cost).sum::<f64>() / max_tasks as f64;
    let mut pieces: Vec<_> = pieces.into_iter().flat_map(|it| it.split(fair_share)).collect();
    pieces.sort_by(|a, b| b.cost.total_cmp(&a.cost));
    let places = assign(&Vec::from_iter(pieces.iter().map(|piece| piece.cost)), max_tasks);
    let mut tasks = vec![Task::new(); max_tasks.min(pieces.len())];
    pieces.into_iter().zip(places).for_each(|(piece, task)| piece.join(&mut tasks[task]));
    Ok(tasks)
}

/// The task for each of `costs`, which fall: always the one that has the least so far.
fn assign(costs: &[f64], tasks: usize) -> Vec<usize> {
    let mut loads: BinaryHeap<_> = (0..tasks.min(costs.len())).map(|it| Reverse((0, it))).collect();
    let place = |cost: &f64| {
        let mut least = loads.peek_mut().expect("there is a task, since there is a cost");
        least.0.0 += ((cost * 1e3) as u64).max(1);
        least.0.1
    };
    costs.iter().map(place).collect()
}

fn pieces_of(study: usize, store: &Store, work: &Work) -> Result<Vec<Piece>> {
    let costs = cell_costs(store)?;
    let (refinement, precision) = match (work, store.precision()) {
        (Work::Refine(refinement), Some(precision)) => (refinement, precision),
        (Work::Refine(_), None) => return Ok(Vec::new()),
        (Work::Runs(jobs), _) => {
            let piece = |job: &Job| Piece {
                study,
                work: Work::Runs(vec![*job]),
                cost: costs[job.cell],
                hands: 1,
            };
            return Ok(jobs.iter().map(piece).collect());
        }
    };
    let standings = precision.standings(store, &refinement.groups)?;
    let mut next_runs = HashMap::<_, usize>::new();
    for job in refinement.next_runs(store, &standings) {
        *next_runs.entry(job.cell).or_default() += 1;
    }
    let spent: f64 = standings.iter().map(|standing| standing.cpu_s).sum();
    let open = refinement.groups.iter().zip(standings).map(|(group, standing)| {
        let known: usize = group.iter().filter_map(|cell| next_runs.get(cell)).sum();
        // With a margin for rounding, since the task works that cost out again.
        (group, known, known as f64 * standing.run_cost() * 1.001, standing)
    });
    let open: Vec<_> = open.filter(|(_, known, ..)| *known > 0).collect();
    // Each gets the cost of its next runs, and an equal share of what is left after those.
    let promised: f64 = open.iter().map(|(_, _, promised, _)| promised).sum();
    let share = refinement.budget_s.map(|it| (it - spent - promised).max(0.0) / open.len() as f64);
    let piece = |(group, known, promised, standing): (&Vec<usize>, usize, f64, Standing)| {
        let mean = group.iter().map(|&cell| costs[cell]).sum::<f64>() / group.len() as f64;
        let allowance = share.map(|share| promised + share);
        // Nobody knows yet where it will stop, so it is taken to need all that it may have.
        let most = precision.runs_left(group, &standing) as f64 * mean;
        let cost = most.min(allowance.unwrap_or(most)).max(known as f64 * mean);
        let budget_s = allowance.map(|allowance| standing.cpu_s + allowance);
        let work = Work::Refine(Refinement { groups: vec![group.clone()], budget_s, offset: 0.0 });
        Piece { study, work, cost, hands: known }
    };
    Ok(open.into_iter().map(piece).collect())
}

impl Piece {
    /// A group that is too much for one task goes to several, which share its runs by their locks.
    fn split(self, fair_share: f64) -> Vec<Self> {
        let hands = ((self.cost / fair_share) as usize).clamp(1, self.hands);
        let Work::Refine(whole) = &self.work else { return vec![self] };
        let part = |hand: usize| {
            let offset = if hands > 1 { (hand as f64 + 0.5) / hands as f64 } else { 0.0 };
            let refinement = Refinement { offset, ..whole.clone() };
            Self { work: Work::Refine(refinement), cost: self.cost / hands as f64, hands, ..self }
        };
        (0..hands).map(part).collect()
    }

    /// Adds it to a task, and to a part of the same kind where there is one. A task with several
    /// cores keeps them busy only within a part.
    fn join(self, task: &mut Task) {
        for (_, part) in task.iter_mut().filter(|(study, _)| *study == self.study) {
            match (part, &self.work) {
                (Work::Runs(jobs), Work::Runs(more)) => return jobs.extend(more),
                // A group that other tasks have too must not lend its budget.
                (Work::Refine(own), Work::Refine(more)) if own.offset + more.offset == 0.0 => {
                    own.groups.extend(more.groups.iter().cloned());
                    own.budget_s = own.budget_s.zip(more.budget_s).map(|(a, b)| a + b);
                    return;
                }
                _ => {}
            }
        }
        task.push((self.study, self.work));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn costly_runs_get_tasks_of_their_own_and_cheap_ones_share() {
        let costs = [&[60.0, 60.0][..], &[1.0; 120]].concat();
        let mut loads = [0.0; 4];
        assign(&costs, 4).into_iter().zip(costs).for_each(|(task, cost)| loads[task] += cost);
        assert_eq!(loads, [60.0; 4]);
        assert_eq!(assign(&[0.0; 3], 1000), [0, 1, 2]);
    }
}
