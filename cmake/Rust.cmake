# Builds the Rust core and its bridge into MULTIHOP_CARGO_DIR, as multihop::bridge.

include("${CMAKE_CURRENT_LIST_DIR}/Protocols.cmake")
if(protocols_crate)
  set(release "${protocols_output}")
  set(build_bridge ${protocols_tool} bridge)
  set(build_command ${protocols_tool} command)
else()
  set(release "${MULTIHOP_CARGO_DIR}/release")
  set(cargo_build "${CMAKE_COMMAND}" -E env "CXX=${CMAKE_CXX_COMPILER}" "${CARGO}" build --locked
                  --release --target-dir "${MULTIHOP_CARGO_DIR}")
  set(build_bridge ${cargo_build} --package multihop-bridge)
  set(build_command ${cargo_build} --package multihop-study)
endif()
set(archive "${release}/${CMAKE_STATIC_LIBRARY_PREFIX}multihop_bridge${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(generated "${CMAKE_CURRENT_BINARY_DIR}/cxxbridge")

# Cargo runs every time, and knows what is out of date. The headers are copied only when they
# change, so an edit to Rust that leaves the bridge alone recompiles no C++.
set(glue_headers rust/cxx.h multihop-bridge/src/lib.rs.h multihop-bridge/src/dsr.rs.h
    multihop-bridge/src/air.rs.h multihop-bridge/src/path_c.rs.h multihop-bridge/src/wpan.rs.h)
set(copy_headers "")
foreach(header IN LISTS glue_headers)
  list(APPEND copy_headers COMMAND "${CMAKE_COMMAND}" -E copy_if_different
       "${MULTIHOP_CARGO_DIR}/cxxbridge/${header}" "${generated}/${header}")
endforeach()
list(TRANSFORM glue_headers PREPEND "${generated}/")
configure_file(ns3-module/bridge/src/log.h "${generated}/multihop-bridge/src/log.h" COPYONLY)

add_custom_target(multihop-cargo-bridge
  COMMAND ${build_bridge}
  ${copy_headers}
  BYPRODUCTS "${archive}" ${glue_headers}
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  COMMENT "Building the Rust core and its bridge"
  USES_TERMINAL VERBATIM)

find_package(Threads REQUIRED)
add_library(multihop::bridge STATIC IMPORTED)
set_target_properties(multihop::bridge PROPERTIES IMPORTED_LOCATION "${archive}")
target_include_directories(multihop::bridge INTERFACE "${generated}")
target_link_libraries(multihop::bridge INTERFACE Threads::Threads ${CMAKE_DL_LIBS})
add_dependencies(multihop::bridge multihop-cargo-bridge)
