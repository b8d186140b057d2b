//! `[routing]`: how packets find their way.

use serde::Serialize;

use super::MAX_TIME;
use crate::Result;
use crate::input::Field;
use crate::input::units::Time;

/// The routing protocol, and ARP.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Routing {
    /// `static` or `aodv`.
    pub kind: &'static str,
    /// `filled` if nodes know their neighbours' addresses from the start, else `cold`.
    pub arp: &'static str,
    /// AODV's settings, if it is in use.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aodv: Option<Aodv>,
}

/// The settings of stock AODV.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Aodv {
    /// Whether nodes send hello messages.
    pub hello: bool,
    /// How long an unused route, or a silent neighbour, is kept.
    pub route_timeout: Time,
}

impl Routing {
    pub(super) fn read(field: &Field<'_>) -> Result<Self> {
        let table = field.table(&["kind", "arp", "aodv"])?;
        let kind = table.get("kind").word(&["static", "aodv"])?.unwrap_or("static");
        let aodv = table.get("aodv");
        let aodv = aodv.table(&["hello", "route_timeout"])?;
        let timeout = aodv.get("route_timeout").quantity(Time::micros(1_000)..=MAX_TIME)?;
        let aodv = Aodv {
            hello: aodv.get("hello").switch()?.unwrap_or(true),
            route_timeout: timeout.unwrap_or(Time::micros(3_000_000)),
        };
        Ok(Self {
            kind,
            arp: table.get("arp").word(&["filled", "cold"])?.unwrap_or("filled"),
            aodv: (kind == "aodv").then_some(aodv),
        })
    }
}
