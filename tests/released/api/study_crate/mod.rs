// SPDX-License-Identifier: GPL-2.0-or-later

//! What a program needs of `multihop_study` to check and run a scenario.
//!
//! Its structs are only read and its enums are matched with a wildcard, so both may grow.

mod input;
mod run;
mod scenario;
