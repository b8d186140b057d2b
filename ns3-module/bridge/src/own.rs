// SPDX-License-Identifier: GPL-2.0-or-later

//! The protocols of a user's crate, in a build with `PROTOCOLS=DIR`.

#[cfg(feature = "own-protocols")]
unsafe extern "Rust" {
    // SAFETY: the library that tools/own_protocols.py writes around this one defines it so.
    safe static MULTIHOP_OWN_PROTOCOLS: &'static [multihop_core::protocol::Entry];
}

/// Adds them to the registry. Later calls do nothing.
///
/// ns-3 registers its types before `main`, in no fixed order, so each function that describes a
/// type calls this first.
pub(crate) fn add_protocols() {
    #[cfg(feature = "own-protocols")]
    multihop_core::protocol::add(MULTIHOP_OWN_PROTOCOLS).expect("the build has checked them");
}
