//! Reads ns-3's headers with bindgen, and checks each constant that `multihop-core` repeats.
//!
//! It needs libclang, and `NS3_INCLUDE`: the folder that holds `ns3/`. `make test` provides both.

use multihop_core::wifi::wire;

const HEADERS: &str = "
#include <ns3/llc-snap-header.h>
#include <ns3/wifi-mac-trailer.h>
#include <ns3/wifi-net-device.h>
#include <ns3/wifi-utils.h>
";

#[test]
fn mirrored_constants_equal_those_of_ns3() {
    let mirrored = [
        ("LLC_SNAP_HEADER_LENGTH", wire::LLC_SNAP_LEN),
        ("MAX_MSDU_SIZE", wire::MAX_MSDU_LEN),
        ("SEQNO_SPACE_SIZE", wire::SEQUENCE_SPACE.into()),
        ("WIFI_MAC_FCS_LENGTH", wire::FCS_LEN),
    ];
    let include = std::env::var("NS3_INCLUDE").expect("NS3_INCLUDE is not set; use make test");
    let builder = bindgen::builder()
        .header_contents("constants.hpp", HEADERS)
        .clang_args(["-std=c++20", "-I", &include])
        .formatter(bindgen::Formatter::None);
    let builder = mirrored
        .iter()
        .fold(builder, |builder, (name, _)| builder.allowlist_var(format!("ns3::{name}")));
    let bindings = builder.generate().expect("ns-3's headers do not parse").to_string();

    for (name, ours) in mirrored {
        let item = bindings.split(';').find(|item| item.contains(&format!("const ns3_{name} ")));
        let value = item.and_then(|item| item.rsplit('=').next()?.trim().parse().ok());
        assert_eq!(value, Some(ours), "{name} in:\n{bindings}");
    }
}
