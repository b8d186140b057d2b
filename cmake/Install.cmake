# What `make install` and `make package` deliver. None of it refers to the checkout.

install(TARGETS multihop multihop-sim LIBRARY DESTINATION lib RUNTIME DESTINATION bin)
install(PROGRAMS "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/multihop" DESTINATION bin)
install(FILES ${headers} "${include_dir}/ns3/multihop-config.h" "${include_dir}/ns3/multihop-module.h"
        DESTINATION include/ns3)
install(DIRECTORY experiments scenarios examples DESTINATION share/multihop PATTERN CMakeLists.txt EXCLUDE
        REGEX "/own-protocol/(target|Cargo\\.lock)$" EXCLUDE)
install(FILES README.md LICENSE DESTINATION share/doc/multihop)
install(DIRECTORY docs DESTINATION share/doc/multihop)

foreach(entry IN ITEMS "bash;bash-completion/completions;multihop" "zsh;zsh/site-functions;_multihop"
                       "fish;fish/vendor_completions.d;multihop.fish")
  list(POP_FRONT entry shell folder name)
  set(script "${PROJECT_BINARY_DIR}/share/${name}.completions")
  add_custom_command(TARGET multihop-command POST_BUILD
    COMMAND "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/multihop" completions ${shell} > "${script}" VERBATIM)
  install(FILES "${script}" DESTINATION "share/${folder}" RENAME ${name})
endforeach()

if(NS3_BUNDLE)
  # The wheel goes when the checkout does, so its libraries and headers come along.
  install(DIRECTORY "${NS3_LIBRARY_DIR}/" DESTINATION lib/multihop FILES_MATCHING PATTERN "*.so*"
          PATTERN cmake EXCLUDE PATTERN pkgconfig EXCLUDE)
  install(DIRECTORY "${NS3_INCLUDE}/ns3" DESTINATION include/multihop)
  set(installed_ns3_include "\${multihop_PREFIX}/include/multihop")
  set(installed_ns3_lib "\${multihop_PREFIX}/lib/multihop")
else()
  set_property(TARGET multihop multihop-sim APPEND PROPERTY INSTALL_RPATH "${NS3_LIBRARY_DIR}")
  set(installed_ns3_include "${NS3_INCLUDE}")
  set(installed_ns3_lib "${NS3_LIBRARY_DIR}")
endif()

include(CMakePackageConfigHelpers)
configure_file(cmake/multihopConfig.cmake.in multihopConfig.cmake @ONLY)
write_basic_package_version_file(multihopConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/multihopConfig.cmake" "${PROJECT_BINARY_DIR}/multihopConfigVersion.cmake"
        DESTINATION lib/cmake/multihop)

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_FILE_NAME "multihop-${PROJECT_VERSION}-ns${NS3_VERSION}-${CMAKE_SYSTEM_PROCESSOR}")
include(CPack)
