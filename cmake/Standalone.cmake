# The module, the command, the examples and the tests, against an ns-3 that is already built.

option(MULTIHOP_WERROR "Treat compiler warnings as errors" OFF)
option(MULTIHOP_SANITIZE "Build the C++ with AddressSanitizer and UBSan" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
set(CMAKE_INSTALL_RPATH "$ORIGIN/../lib" "$ORIGIN/../lib/multihop")
find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${CCACHE}")
endif()
if(MULTIHOP_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=address,undefined)
endif()
add_compile_options(-Wall -Wextra $<$<BOOL:${MULTIHOP_WERROR}>:-Werror>)

if(NOT CARGO)
  message(FATAL_ERROR "${no_cargo}")
endif()
set(MULTIHOP_CARGO_DIR "${PROJECT_SOURCE_DIR}/target" CACHE PATH "Cargo's target directory")
include(cmake/Rust.cmake)
include(cmake/Ns3.cmake)

# The module.
if(TARGET ns3::lr-wpan)
  set(MULTIHOP_HAS_WPAN ON)
else()
  list(FILTER sources EXCLUDE REGEX "wpan|htc")
  list(FILTER headers EXCLUDE REGEX "wpan|htc")
endif()
list(TRANSFORM headers PREPEND "${PROJECT_SOURCE_DIR}/")
set(include_dir "${PROJECT_BINARY_DIR}/include")
configure_file(cmake/multihop-config.h.in "${include_dir}/ns3/multihop-config.h")
foreach(header IN LISTS headers)
  cmake_path(GET header FILENAME name)
  file(CONFIGURE OUTPUT "${include_dir}/ns3/${name}" CONTENT "#include \"${header}\"\n")
  string(APPEND includes "#include \"ns3/${name}\"\n")
endforeach()
# Within an ns-3 tree, its build writes this one.
file(CONFIGURE OUTPUT "${include_dir}/ns3/multihop-module.h" CONTENT "${includes}")

add_library(multihop SHARED ${sources})
target_include_directories(multihop PUBLIC "${include_dir}")
target_link_libraries(multihop PUBLIC ns3::wifi ns3::internet $<TARGET_NAME_IF_EXISTS:ns3::lr-wpan>
                      PRIVATE multihop::bridge)
# The library's own functions may be inlined into each other.
target_compile_options(multihop PRIVATE -fno-semantic-interposition -fno-plt)
# Rust's and cxx's symbols stay inside, where they cannot clash with a user's own.
target_link_options(multihop PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)

add_custom_target(multihop-command ALL
  COMMAND ${build_command}
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${release}/multihop"
          "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/multihop"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building the multihop command"
  USES_TERMINAL VERBATIM)
add_dependencies(multihop-command multihop-cargo-bridge)

# The command looks for these where they will be once it is installed.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/multihop")
foreach(folder IN ITEMS experiments scenarios)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${PROJECT_BINARY_DIR}/share/multihop/${folder}" SYMBOLIC)
endforeach()

# The worker behind the multihop command.
file(GLOB sim_sources CONFIGURE_DEPENDS ns3-module/sim/*.cc)
find_path(JSON_INCLUDE_DIR nlohmann/json_fwd.hpp HINTS "${PROJECT_SOURCE_DIR}/.deps/json")
if(NOT JSON_INCLUDE_DIR)
  message(FATAL_ERROR "The worker needs the headers of nlohmann/json. Run: make tools")
endif()
add_executable(multihop-sim ${sim_sources})
target_include_directories(multihop-sim SYSTEM PRIVATE "${JSON_INCLUDE_DIR}")
target_link_libraries(multihop-sim PRIVATE multihop ns3::aodv ns3::energy $<TARGET_NAME_IF_EXISTS:ns3::olsr>
                      $<TARGET_NAME_IF_EXISTS:ns3::dsdv>)
target_compile_definitions(multihop-sim PRIVATE MULTIHOP_HAS_OLSR=$<TARGET_EXISTS:ns3::olsr>
                           MULTIHOP_HAS_DSDV=$<TARGET_EXISTS:ns3::dsdv>)
target_include_directories(multihop-sim PRIVATE "${PROJECT_BINARY_DIR}/stamp")
add_custom_target(multihop-stamp
  COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${PROJECT_SOURCE_DIR}" "-DVERSION=${PROJECT_VERSION}"
          "-DNS3_VERSION=${NS3_VERSION}" "-DNS3_DIGEST=${NS3_DIGEST}"
          "-DPROTOCOLS_OUTPUT=${protocols_output}"
          "-DOUTPUT=${PROJECT_BINARY_DIR}/stamp/multihop-build.h"
          -P "${PROJECT_SOURCE_DIR}/cmake/Stamp.cmake"
  BYPRODUCTS "${PROJECT_BINARY_DIR}/stamp/multihop-build.h"
  COMMENT "Naming the build"
  VERBATIM)
add_dependencies(multihop-sim multihop-stamp)
if(protocols_crate)
  add_dependencies(multihop-stamp multihop-cargo-bridge)
endif()

# Each file in examples/ becomes a program, and all of tests/ns3/ one more.
add_custom_target(examples)
if(NOT TARGET ns3::lr-wpan)
  list(FILTER examples EXCLUDE REGEX "three-tier|htc")
endif()
if(NOT NS3_OTHER_FILES MATCHES "sixlowpan")
  list(FILTER examples EXCLUDE REGEX "6lowpan")
endif()
if(NOT TARGET ns3::dsr)
  list(FILTER examples EXCLUDE REGEX "dsr-mesh")
endif()
# So does each script of a user's crate.
if(protocols_crate)
  file(GLOB own_scripts CONFIGURE_DEPENDS "${protocols_crate}/scripts/*.cc")
endif()
list(TRANSFORM NS3_FILES PREPEND "${NS3_LIBRARY_DIR}/" OUTPUT_VARIABLE always)
list(TRANSFORM NS3_OTHER_FILES PREPEND "${NS3_LIBRARY_DIR}/" OUTPUT_VARIABLE if_called)
foreach(source IN LISTS examples own_scripts)
  cmake_path(GET source STEM name)
  add_executable(${name} EXCLUDE_FROM_ALL "${source}")
  target_link_libraries(${name} PRIVATE multihop ${always} -Wl,--push-state,--as-needed ${if_called}
                        -Wl,--pop-state)
  target_link_options(${name} PRIVATE LINKER:--no-as-needed)
  if(NOT name MATCHES "^multihop-")
    # A user's script is held to ns-3's own warnings, also in a folder where the tests have run.
    target_compile_options(${name} PRIVATE -Wno-error -Wno-unused-parameter)
  endif()
  add_dependencies(examples ${name})
endforeach()

if(NOT TARGET ns3::lr-wpan)
  list(FILTER test_sources EXCLUDE REGEX "/htc-[^/]*$")
endif()
add_executable(multihop-test EXCLUDE_FROM_ALL tests/ns3/main.cc ${test_sources})
target_link_libraries(multihop-test PRIVATE multihop ns3::applications ns3::aodv ns3::flow-monitor)

if(TARGET ns3::lr-wpan)
  add_executable(stock-rings EXCLUDE_FROM_ALL tools/bench/stock-rings.cc)
  target_link_libraries(stock-rings PRIVATE multihop)
endif()

include(cmake/QuickBuild.cmake)
include(cmake/Install.cmake)
