// SPDX-License-Identifier: GPL-2.0-or-later

//! An 802.15.4 MAC from outside the crate, through each hook of its policy.

mod common;

use std::cell::RefCell;
use std::rc::Rc;

use common::wpan::{RANGE, SIZE};
use multihop_core::htc::{
    Config, Context, Flight, Geometry, Loss, Node, Policy, Rings, Scheme, Settings,
};
use multihop_core::testing::pan::Pan;
use multihop_core::{Duration, Instant, Rng, wpan};

#[derive(Debug, Default)]
struct Seen {
    transmissions: usize,
    outcomes: Vec<Result<(), Loss>>,
}

/// Always backs off for the same time.
#[derive(Debug)]
struct FixedBackoff(u64, Rc<RefCell<Seen>>);

impl Policy for FixedBackoff {
    fn backoff(&mut self, _: &Context<'_>, _: u64, _: &mut Rng) -> u64 {
        self.0
    }

    fn on_transmit(&mut self, _: &Context<'_>, _: &Flight) {
        self.1.borrow_mut().transmissions += 1;
    }

    fn on_outcome(&mut self, _: &Context<'_>, outcome: Result<(), Loss>) {
        self.1.borrow_mut().outcomes.push(outcome);
    }
}

/// One packet over one hop.
fn send(slots: u64, is_lost: bool) -> (Pan, Seen) {
    let seen = Rc::<RefCell<Seen>>::default();
    let geometry = Geometry::new(&[[0.0; 3], [10.0, 0.0, 0.0]], RANGE, Rings::ByDistance);
    let mut net = Pan::new(geometry, |address, oracle| {
        let (config, policy) =
            (Config::new(Scheme::Htc, address), FixedBackoff(slots, seen.clone()));
        Node::with_policy(config, Settings::default(), Box::new(policy), oracle, 1, Instant::ZERO)
            .unwrap()
    });
    net.lose(move |_, _| is_lost);
    net.send_at(Instant::ZERO, 1, SIZE);
    net.run_for(Duration::from_secs(1));
    (net, seen.take())
}

#[test]
fn the_policy_chooses_the_backoff() {
    let start = |slots| send(slots, false).0.data().next().unwrap().start;
    assert_eq!(start(30) - start(10), wpan::SLOT * 20);
}

#[test]
fn the_policy_hears_of_each_attempt_and_of_the_outcome() {
    let (net, seen) = send(1, false);
    assert_eq!((net.delivered(), seen.transmissions, seen.outcomes), (1, 1, vec![Ok(())]));
    // macMaxFrameRetries is 3.
    let (_, seen) = send(1, true);
    assert_eq!((seen.transmissions, seen.outcomes), (4, vec![Err(Loss::RetryLimit)]));
}
