// SPDX-License-Identifier: GPL-2.0-or-later

//! Every public item of `multihop_core`.
//!
//! A struct that users could write out is written out, and an enum that they could match without a
//! wildcard is matched so. `Least` implements what a trait requires, and `Most` all that it has.

mod chain;
mod dcf;
mod dsr;
mod htc;
mod multichannel;
mod parameters;
mod path_c;
mod protocol;
mod rb_mac;
mod root;
mod smhp;
mod testing;
mod wifi;
mod wpan;
