// SPDX-License-Identifier: GPL-2.0-or-later

//! `multihop_core::multichannel`, as released.

use std::fmt::{Debug, Display};

use multihop_core::dcf;
use multihop_core::multichannel::{McCsma, TwoHcr, Variant, estimator};

use crate::checks::takes;

fn estimator_calibration() {
    let _ = |it: estimator::Calibration| {
        implements!(it, Clone + Debug + Default + PartialEq + Send + Sync)
    };
    let _: fn(&str, bool) -> Option<estimator::Calibration> = estimator::Calibration::thesis;
    let _: fn(&mut estimator::Calibration, usize, usize, f64, f64) -> bool =
        estimator::Calibration::add;
    fn topologies(this: &estimator::Calibration) -> impl Iterator<Item = (usize, usize)> {
        estimator::Calibration::topologies(this)
    }
    let _: fn(&estimator::Calibration, usize, usize, f64) -> Option<f64> =
        estimator::Calibration::delivered;
}

fn estimator_node() {
    let _ = |parent: Option<usize>, load: Option<f64>| estimator::Node { parent, load };
    let _ = |it: estimator::Node| implements!(it, Copy + Debug + PartialEq + Send + Sync);
}

fn estimator_step() {
    let _ = |node: usize, sources: Vec<usize>, hops: usize, load: f64, delivered: f64| {
        estimator::Step { node, sources, hops, load, delivered }
    };
    let _ = |it: estimator::Step| implements!(it, Clone + Debug + PartialEq + Send + Sync);
}

fn estimator_fault() {
    let _ = |it: estimator::Fault| match it {
        estimator::Fault::NoTree => {}
        estimator::Fault::SecondSink => {}
        estimator::Fault::Detached => {}
        estimator::Fault::LeafWithoutLoad => {}
        estimator::Fault::LoadedRelay => {}
        estimator::Fault::Uncalibrated { sources, hops } => {
            takes::<(usize, usize)>((sources, hops))
        }
        _ => {}
    };
    let _ = |it: estimator::Fault| {
        implements!(it, Copy + Debug + Display + Eq + Send + Sync + std::error::Error)
    };
}

fn mc_csma() {
    let _ = |it: McCsma| implements!(it, Debug + Send + Sync + dcf::Policy);
    let _: fn(dcf::Radios, Variant) -> McCsma = McCsma::new;
}

fn variant() {
    let _ = |it: Variant| match it {
        Variant::Thesis => {}
        Variant::Published => {}
    };
    let _ = |it: Variant| implements!(it, Copy + Debug + Eq + Send + Sync);
}

fn two_hcr() {
    let _ = |it: TwoHcr| implements!(it, Debug + Send + Sync + dcf::Policy);
    let _: fn(dcf::Radios, &dcf::Config) -> TwoHcr = TwoHcr::new;
}

fn free_items() {
    let _: fn(
        &[estimator::Node],
        &estimator::Calibration,
    ) -> Result<Vec<estimator::Step>, (usize, estimator::Fault)> = estimator::reduce;
    let _: fn(f64, f64) -> f64 = estimator::deviation;
}
