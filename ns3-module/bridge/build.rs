//! Generates the C++ side of the bridge with the locked cxx-build, and compiles it.
//!
//! The header lands in `cxxbridge/multihop-bridge/src/lib.rs.h` under Cargo's target directory.

fn main() {
    let mut glue: cc::Build = cxx_build::bridge("src/lib.rs");
    glue.std("c++17").compile("multihop-glue");
    println!("cargo::rerun-if-changed=src/lib.rs");
    println!("cargo::rerun-if-changed=src/log.h");
}
