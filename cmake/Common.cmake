# What both CMake builds need: the lists of files, the releases of ns-3, and Cargo.

set(oldest 37)
set(newest 48)
set(needs_release "multihop needs a release of ns-3 from 3.${oldest} to 3.${newest}")

find_program(CARGO cargo HINTS ENV CARGO_HOME "$ENV{HOME}/.cargo" PATH_SUFFIXES bin)
set(no_cargo "multihop needs Rust, but cargo was not found. See https://rustup.rs.")

# sources.txt lists the module's sources and its public headers, for wscript too.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ns3-module/sources.txt)
file(STRINGS ns3-module/sources.txt sources)
list(TRANSFORM sources PREPEND ns3-module/)
set(headers ${sources})
list(FILTER headers INCLUDE REGEX "\\.h$")
list(FILTER sources EXCLUDE REGEX "\\.h$")

# What scripts for ad hoc networks use beside the modules that multihop needs, if the ns-3 has it.
set(script_modules olsr dsdv energy internet-apps)

file(GLOB examples CONFIGURE_DEPENDS examples/*.cc)
file(GLOB test_sources CONFIGURE_DEPENDS tests/ns3/*.cc)
list(FILTER test_sources EXCLUDE REGEX "/main\\.cc$")
