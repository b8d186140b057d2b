//! Generates the C++ side of the bridge with the locked cxx-build, and compiles it.
//!
//! The headers land in `cxxbridge/multihop-bridge/src/` under Cargo's target directory.

const BRIDGES: [&str; 5] =
    ["src/lib.rs", "src/air.rs", "src/dsr.rs", "src/path_c.rs", "src/wpan.rs"];

fn main() {
    let mut glue: cc::Build = cxx_build::bridges(BRIDGES);
    glue.std("c++17").compile("multihop-glue");
    for file in BRIDGES.into_iter().chain(["src/log.h"]) {
        println!("cargo::rerun-if-changed={file}");
    }
}
