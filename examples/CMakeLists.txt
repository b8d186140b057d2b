# Read only within an ns-3 tree.

set(libraries ${libmultihop})
foreach(module IN LISTS script_modules)
  set(name lib${module})
  if(TARGET "${${name}}")
    list(APPEND libraries ${${name}})
  endif()
endforeach()

foreach(source IN LISTS examples)
  get_filename_component(name "${source}" NAME_WE)
  build_lib_example(NAME ${name} SOURCE_FILES ${name}.cc LIBRARIES_TO_LINK ${libraries})
endforeach()
