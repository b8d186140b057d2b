// SPDX-License-Identifier: GPL-2.0-or-later

//! `[energy]`: what the radios draw, and their batteries.

use multihop_core::settings;
use multihop_core::settings::{Declared, Domain, Owner, Values};

use super::technology::WPAN;
use crate::Result;
use crate::input::Field;
use crate::input::units::{self, Current, Voltage};

const CURRENT: Domain = Domain::Current(1e-9, 100.0);

settings! {
    /// What the radios draw. The defaults are those of ns-3's models, and on 802.15.4 a CC2420's.
    pub struct Energy (Owner::Worker) {
        /// The voltage of the supply.
        voltage: Voltage = "3V", within(Domain::Voltage(0.1, 1e3));
        /// The current while a radio sends.
        tx_current: Current = "380mA", default_for(&[(WPAN, "17.4mA")]), within(CURRENT);
        /// The current while it receives a frame. On Wi-Fi that counts from the end of the PHY header,
        /// and on 802.15.4 only for a frame that arrives intact.
        rx_current: Current = "313mA", default_for(&[(WPAN, "18.8mA")]), within(CURRENT);
        /// The current at all other times at which it listens.
        idle_current: Current = "273mA", default_for(&[(WPAN, "18.8mA")]), within(CURRENT);
        /// The current while its MAC has it asleep.
        sleep_current: Current = "0.426mA", within(CURRENT), only(&[WPAN]);
        /// What each node's battery holds at the start of the warm-up. When it is empty, the node's
        /// radios go off for good.
        battery: Option<units::Energy>, within(Domain::Energy(1e-6, 1e12)), default_note("it never runs out");
        /// Whether the gateways, or node 0 if the topology names none, need no battery.
        powered_gateways: bool = false, owner(Owner::Command);
    }
}

impl Energy {
    /// Energy is measured if the table is there, even with nothing in it.
    pub(super) fn read(
        field: &Field<'_>,
        technology: &str,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let energy: Self = field.values(&Self::settings_for(&[technology]))?.read();
        if energy.powered_gateways && energy.battery.is_none() {
            let note = field.within("powered_gateways").error("has no effect without a battery");
            notes.push(note.to_string());
        }
        Ok(field.node().map(|_| energy))
    }

    /// The values of the keys that `technology` has.
    pub(crate) fn values_on(&self, technology: &str) -> Values {
        self.values().filter(|setting| setting.for_kinds(&[technology]).is_some())
    }
}
