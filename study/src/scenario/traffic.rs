// SPDX-License-Identifier: GPL-2.0-or-later

//! `[traffic]`: flows from a file.

use std::borrow::Cow;

use multihop_core::settings;
use multihop_core::settings::{Declared, Owner};

use super::flows::MAX_FLOWS;
use super::limits::MAX_FAST_NODES;
use crate::Result;
use crate::input::{ByHand, Field, Node, Value, read_connections};

settings! {
    pub(super) struct Keys (Owner::Command) {
        /// A [file of connections](files.md#traffic), as ns-2's `cbrgen.tcl` writes it. Its flows come
        /// after those of `[[flows]]`.
        file: ByHand;
    }
}

/// The scenario with the flows of its `traffic.file` at the end of its list of flows.
pub(super) fn with_flows<'a>(document: &'a Node, notes: &mut Vec<String>) -> Result<Cow<'a, Node>> {
    let root = Field::root(document);
    let file = root.within("traffic").table_of(Keys::SETTINGS)?.get("file");
    let Some(node) = file.node() else { return Ok(Cow::Borrowed(document)) };
    let mut flows = match document.get("flows").map(|flows| &flows.value) {
        None => Vec::new(),
        Some(Value::List(flows)) => flows.clone(),
        // The reader of the flows says what is wrong with that.
        Some(_) => return Ok(Cow::Borrowed(document)),
    };
    let path = node.origin.resolve(file.text()?.unwrap_or_default());
    let (read, remarks) =
        read_connections(&path, MAX_FAST_NODES, MAX_FLOWS).map_err(|it| file.unusable(it))?;
    notes.extend(remarks.iter().map(|remark| file.error(remark).to_string()));
    flows.extend(read);
    let mut whole = document.clone();
    whole.set("flows", Node { value: Value::List(flows), origin: node.origin.clone() })?;
    Ok(Cow::Owned(whole))
}
