# What shortens a build from nothing.

# The suites spend their time in ns-3 and in the library.
if(NOT MULTIHOP_SANITIZE)
  target_compile_options(multihop-test PRIVATE -O0)
endif()

# Most of the time for a small file goes on reading ns-3's headers. ccache cannot keep what is made
# with a precompiled header, and saves more.
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(common_headers <ns3/ipv4-l3-protocol.h> <ns3/node.h> <ns3/wifi-helper.h> <ns3/wifi-mac.h>
      <ns3/wifi-net-device.h> <ns3/wifi-phy.h> <ns3/wifi-psdu.h> <ns3/wifi-remote-station-manager.h>)
  target_precompile_headers(multihop PRIVATE ${common_headers})
  target_precompile_headers(multihop-sim PRIVATE ${common_headers})
endif()
