# PROTOCOLS=DIR builds in the protocols of a user's crate. If it is given, this sets:
#
#   protocols_crate   that crate's folder
#   protocols_output  the folder for the bridge, the command and the digest that are built with it
#   protocols_tool    the command that builds those, given one of its steps

set(help "A crate with protocols of your own, to build in")
set(PROTOCOLS "" CACHE STRING "${help}")
# ns-3 has CMake warn of each variable that is read while it is not set.
if(DEFINED ENV{PROTOCOLS})
  if(NOT "$ENV{PROTOCOLS}" STREQUAL "${PROTOCOLS}")
    message(STATUS "multihop takes PROTOCOLS=\"$ENV{PROTOCOLS}\" from the environment")
    set(PROTOCOLS "$ENV{PROTOCOLS}" CACHE STRING "${help}" FORCE)
  endif()
endif()
if(PROTOCOLS STREQUAL "")
  return()
endif()

set(pythons python3)
if(DEFINED ENV{PYTHON})
  list(PREPEND pythons "$ENV{PYTHON}")
endif()
find_program(MULTIHOP_PYTHON NAMES ${pythons} REQUIRED)
# A relative path starts where make or ./ns3 is run.
get_filename_component(protocols_crate "${PROTOCOLS}" ABSOLUTE BASE_DIR "${CMAKE_SOURCE_DIR}")
set(protocols_output "${CMAKE_CURRENT_BINARY_DIR}/protocols")
set(protocols_tool "${CMAKE_COMMAND}" -E env "CXX=${CMAKE_CXX_COMPILER}" "${MULTIHOP_PYTHON}"
    "${CMAKE_CURRENT_SOURCE_DIR}/tools/own_protocols.py" --crate "${protocols_crate}"
    --folder "${protocols_output}" --cargo "${CARGO}" --target-dir "${MULTIHOP_CARGO_DIR}")

execute_process(COMMAND ${protocols_tool} prepare RESULT_VARIABLE failed)
if(failed)
  message(FATAL_ERROR "Give another PROTOCOLS, or an empty one to build without.")
endif()
message(STATUS "multihop builds in the protocols of ${protocols_crate}")
