// SPDX-License-Identifier: GPL-2.0-or-later

//! `[energy]`: what the radios draw, and their batteries.

use multihop_core::settings;
use multihop_core::settings::{Declared, Domain, Owner};

use crate::Result;
use crate::input::Field;
use crate::input::units::{self, Current, Voltage};

const CURRENT: Domain = Domain::Current(1e-9, 100.0);

settings! {
    /// What the radios draw. The defaults are those of ns-3's models.
    pub struct Energy (Owner::Worker) {
        /// The voltage of the supply.
        voltage: Voltage = "3V", within(Domain::Voltage(0.1, 1e3));
        /// The current while a radio sends.
        tx_current: Current = "380mA", within(CURRENT);
        /// The current while it receives a frame, from the end of the PHY header on.
        rx_current: Current = "313mA", within(CURRENT);
        /// The current at all other times at which it is on.
        idle_current: Current = "273mA", within(CURRENT);
        /// What each node's battery holds at the start of the warm-up. When it is empty, the node's
        /// radios go off for good.
        battery: Option<units::Energy>, within(Domain::Energy(1e-6, 1e12)), default_note("it never runs out");
        /// Whether the gateways, or node 0 if the topology names none, need no battery.
        powered_gateways: bool = false, owner(Owner::Command);
    }
}

impl Energy {
    /// Energy is measured if the table is there, even with nothing in it.
    pub(super) fn read(field: &Field<'_>, notes: &mut Vec<String>) -> Result<Option<Self>> {
        let energy: Self = field.values(Self::SETTINGS)?.read();
        if energy.powered_gateways && energy.battery.is_none() {
            let note = field.within("powered_gateways").error("has no effect without a battery");
            notes.push(note.to_string());
        }
        Ok(field.node().map(|_| energy))
    }
}
