//! `[routing]`: how packets find their way.

use serde::Serialize;

use crate::Result;
use crate::input::Field;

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
}

impl Routing {
    pub(super) fn read(field: &Field<'_>) -> Result<Self> {
        let table = field.table(&["kind", "arp", "aodv"])?;
        let kind = table.get("kind").word(&["static", "aodv"])?.unwrap_or("static");
        let hello = table.get("aodv").table(&["hello"])?.get("hello").switch()?;
        Ok(Self {
            kind,
            arp: table.get("arp").word(&["filled", "cold"])?.unwrap_or("filled"),
            aodv: (kind == "aodv").then_some(Aodv { hello: hello.unwrap_or(true) }),
        })
    }
}
