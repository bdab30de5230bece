cmake_minimum_required(VERSION 3.25)
project(toile VERSION 0.1.0 LANGUAGES C CXX)

include(cmake/options.cmake)
include(cmake/targets.cmake)

foreach(folder core dressing sim texturing lighting render)
  add_subdirectory(${folder})
endforeach()
foreach(library dressing texturing)  # the solver and the path tracer call the others
  target_compile_options(toile_${library} PRIVATE ${TOILE_WARM_FLAGS})
endforeach()
# Were OpenImageIO's headers to come first, they would compile all of fmt again.
foreach(library core texturing render)
  target_compile_options(toile_${library} PRIVATE "SHELL:-include fmt/format.h")
endforeach()

# Inside another project, toile is only its libraries.
if(NOT PROJECT_IS_TOP_LEVEL)
  include(cmake/headers.cmake)
  toile_export_headers(${PROJECT_BINARY_DIR}/include)
  return()
endif()

include(GNUInstallDirs)
add_subdirectory(stages)
include(cmake/install.cmake)

if(TOILE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
