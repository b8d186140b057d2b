// SPDX-License-Identifier: GPL-2.0-or-later

//! A MAC and a routing metric for multihop. The manual's tutorial explains them.

use multihop_core::protocol::Entry;

mod paced;
mod quiet;

/// What `make PROTOCOLS=DIR` builds in.
pub const PROTOCOLS: &[Entry] =
    &[Entry::Wifi(&paced::PROTOCOL), Entry::Metric("quiet", |_| Box::new(quiet::Quiet))];
