# Finds the ns-3 in NS3_DIR, and defines ns3::MODULE for each module that multihop uses.
#
# ns-3's own CMake and pkg-config files are not used: those in the PyPI wheel name paths that do
# not exist, and a source tree has none until it is installed.

set(NS3_DIR "" CACHE PATH "An ns-3: a built source tree, or the prefix that it is installed in")
option(NS3_BUNDLE "Install ns-3's libraries together with multihop" OFF)

find_path(include_root ns3/wifi-mac.h PATHS "${NS3_DIR}" PATH_SUFFIXES include build/include
          NO_DEFAULT_PATH NO_CACHE)
set(core "")
foreach(dir lib lib64 "lib/${CMAKE_LIBRARY_ARCHITECTURE}" build/lib)
  file(GLOB found "${NS3_DIR}/${dir}/libns3*-core*${CMAKE_SHARED_LIBRARY_SUFFIX}")
  list(FILTER found EXCLUDE REGEX "-core-test[^/]*$")
  list(APPEND core ${found})
endforeach()
if(NOT include_root OR NOT core)
  message(FATAL_ERROR "NS3_DIR=\"${NS3_DIR}\" holds no built ns-3 with the wifi module. Give a source "
                      "tree after ./ns3 build, or an install prefix such as /usr.")
endif()
set(NS3_INCLUDE "${include_root}" CACHE INTERNAL "The folder that holds ns3/")
list(GET core 0 core)
cmake_path(GET core PARENT_PATH NS3_LIBRARY_DIR)
cmake_path(GET core FILENAME core)

# The release is in the libraries' names, except in Debian's, which have it in a header. Those
# of the older wheels have it nowhere, so tools/fetch-ns3.sh writes it down.
if(core MATCHES "^libns3\\.([0-9]+)")
  set(NS3_MINOR ${CMAKE_MATCH_1})
elseif(EXISTS "${include_root}/ns3/version-defines.h")
  file(STRINGS "${include_root}/ns3/version-defines.h" line REGEX "define NS3_VERSION_MINOR")
  string(REGEX MATCH "[0-9]+$" NS3_MINOR "${line}")
elseif(EXISTS "${NS3_DIR}/VERSION")
  file(STRINGS "${NS3_DIR}/VERSION" line REGEX "^3\\.[0-9]+$")
  string(REGEX MATCH "[0-9]+$" NS3_MINOR "${line}")
endif()
if(NOT NS3_MINOR OR NS3_MINOR LESS oldest OR NS3_MINOR GREATER newest)
  message(FATAL_ERROR "${needs_release}, but NS3_DIR=\"${NS3_DIR}\" has ${core}.")
endif()
set(NS3_VERSION "3.${NS3_MINOR}")
message(STATUS "ns-${NS3_VERSION} in ${NS3_LIBRARY_DIR}")

if(NS3_MINOR LESS 41)
  set(standard 17)
elseif(NS3_MINOR LESS 46)
  set(standard 20)
else()
  set(standard 23)
endif()
set(CMAKE_CXX_STANDARD ${standard})
set(CMAKE_CXX_EXTENSIONS OFF)

function(ns3_module name)
  string(REPLACE "-core" "-${name}" file "${core}")
  if(NOT EXISTS "${NS3_LIBRARY_DIR}/${file}")
    message(FATAL_ERROR "multihop needs ns-3's ${name} module, but ${NS3_LIBRARY_DIR} has no "
                        "${file}. Enable it, and build ns-3 again.")
  endif()
  # A modified ns-3 is another build, whatever its release.
  file(SHA256 "${NS3_LIBRARY_DIR}/${file}" digest)
  string(SHA256 digest "${NS3_DIGEST}${digest}")
  set(NS3_DIGEST ${digest} PARENT_SCOPE)
  add_library(ns3::${name} SHARED IMPORTED)
  set_target_properties(ns3::${name} PROPERTIES IMPORTED_LOCATION "${NS3_LIBRARY_DIR}/${file}")
  set(NS3_FILES ${NS3_FILES} ${file} PARENT_SCOPE)
  list(TRANSFORM ARGN PREPEND ns3::)
  target_link_libraries(ns3::${name} INTERFACE ${ARGN})
endfunction()

ns3_module(core)
target_include_directories(ns3::core INTERFACE "${include_root}")
# These govern only the code compiled here, so NS_LOG reaches multihop in any build of ns-3.
target_compile_definitions(ns3::core INTERFACE NS3_ASSERT_ENABLE NS3_LOG_ENABLE)
ns3_module(network core)
ns3_module(mobility network)
ns3_module(propagation mobility)
ns3_module(spectrum propagation)
ns3_module(energy network)
ns3_module(wifi spectrum)
ns3_module(traffic-control network)
ns3_module(internet traffic-control)
ns3_module(aodv internet)
ns3_module(applications internet)
ns3_module(flow-monitor internet)

# Without one of these, what needs it is left out.
foreach(module IN ITEMS "lr-wpan;spectrum" "dsr;internet;wifi" "olsr;internet" "dsdv;internet")
  list(GET module 0 name)
  string(REPLACE "-core" "-${name}" file "${core}")
  if(EXISTS "${NS3_LIBRARY_DIR}/${file}")
    ns3_module(${module})
  else()
    message(WARNING "This ns-3 has no ${name} module, so all that uses it is left out.")
  endif()
endforeach()

# A script may know a module only by the names of its types, so it always loads the libraries in
# NS3_FILES. Those in NS3_OTHER_FILES it loads only if it calls them, which keeps its start quick.
foreach(name IN LISTS script_modules)
  string(REPLACE "-core" "-${name}" file "${core}")
  if(EXISTS "${NS3_LIBRARY_DIR}/${file}" AND NOT file IN_LIST NS3_FILES)
    list(APPEND NS3_FILES ${file})
  endif()
endforeach()
string(REPLACE "-core" "-*" pattern "${core}")
file(GLOB NS3_OTHER_FILES RELATIVE "${NS3_LIBRARY_DIR}" "${NS3_LIBRARY_DIR}/${pattern}")
list(REMOVE_ITEM NS3_OTHER_FILES ${NS3_FILES})
list(FILTER NS3_OTHER_FILES EXCLUDE REGEX "-test[-.]")
