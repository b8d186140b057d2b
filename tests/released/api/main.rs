// SPDX-License-Identifier: GPL-2.0-or-later

//! A program written against the release 0.1.0. If a change needs an edit here, it breaks users.

#![allow(deprecated)]

#[macro_use]
mod checks;

// The compiler is the test of these two, and nothing calls them.
#[allow(dead_code, clippy::all)]
mod core_crate;
#[allow(dead_code, unreachable_patterns, clippy::all)]
mod study_crate;

mod declarations;
mod tutorial;
