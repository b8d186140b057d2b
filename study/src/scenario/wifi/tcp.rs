// SPDX-License-Identifier: GPL-2.0-or-later

//! `[tcp]`: the settings of stock ns-3's TCP.

use multihop_core::settings::Owner;
use multihop_core::{choices, settings};

choices! {
    /// A congestion control.
    #[non_exhaustive]
    pub enum Congestion {
        /// That of the release of ns-3.
        Default = "default",
        /// NewReno.
        NewReno = "new-reno",
        /// CUBIC.
        Cubic = "cubic",
    }
}

impl Congestion {
    /// Its ns-3 type, unless it is the default.
    pub fn type_name(self) -> Option<&'static str> {
        match self {
            Self::Default => None,
            Self::NewReno => Some("ns3::TcpNewReno"),
            Self::Cubic => Some("ns3::TcpCubic"),
        }
    }
}

settings! {
    /// What every TCP flow uses.
    pub struct Tcp (Owner::Command) {
        /// The congestion control. `default` is that of the release of ns-3.
        congestion: Congestion = "default";
        /// Whether acknowledgements are selective.
        sack: bool = true, owner(Owner::Type("ns3::TcpSocketBase"));
    }
}
