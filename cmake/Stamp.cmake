# Writes the header that names this build in every result. Run as a script, at each build.
#
# "build" is a digest of everything that can change a result, so it stays the same across commits
# that touch only docs or tests, and differs for edits that are not committed.

file(GLOB_RECURSE files RELATIVE "${SOURCE}" "${SOURCE}/rust-core/src/*.rs"
     "${SOURCE}/ns3-module/*.rs" "${SOURCE}/ns3-module/*.cc" "${SOURCE}/ns3-module/*.h"
     "${SOURCE}/study/src/input/*.rs" "${SOURCE}/study/src/scenario/*.rs"
     "${SOURCE}/study/src/run/*.rs")
list(APPEND files Cargo.lock)
list(SORT files)
set(digests "${NS3_DIGEST}")
foreach(file IN LISTS files)
  file(SHA256 "${SOURCE}/${file}" digest)
  string(APPEND digests " ${file} ${digest}")
endforeach()
if(PROTOCOLS_OUTPUT)
  file(READ "${PROTOCOLS_OUTPUT}/digest" digest)
  string(APPEND digests " protocols ${digest}")
endif()
string(SHA256 build "${digests}")
string(SUBSTRING "${build}" 0 12 build)

set(commit "")
if(EXISTS "${SOURCE}/.git")
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
                  WORKING_DIRECTORY "${SOURCE}" OUTPUT_VARIABLE commit
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(commit STREQUAL "")
  set(commit unknown)
endif()

file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT [[
#define MULTIHOP_VERSION "${VERSION}"
#define MULTIHOP_COMMIT "${commit}"
#define MULTIHOP_NS3_VERSION "${NS3_VERSION}"
#define MULTIHOP_BUILD "${build}"
]])
