# Read only within an ns-3 tree.

set(libraries ${libmultihop})
foreach(module IN LISTS script_modules ITEMS sixlowpan)
  if(module IN_LIST libs_to_build)
    # In two steps, since ns-3 takes whatever looks like a library's variable here for a dependency.
    set(name lib${module})
    list(APPEND libraries ${${name}})
  endif()
endforeach()

if(NOT "sixlowpan" IN_LIST libs_to_build)
  list(FILTER examples EXCLUDE REGEX "6lowpan")
endif()
foreach(source IN LISTS examples)
  get_filename_component(name "${source}" NAME_WE)
  build_lib_example(NAME ${name} SOURCE_FILES ${name}.cc LIBRARIES_TO_LINK ${libraries})
endforeach()
