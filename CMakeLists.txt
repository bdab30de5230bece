cmake_minimum_required(VERSION 3.25)
project(toile VERSION 0.1.0 LANGUAGES C CXX)

include(GNUInstallDirs)
include(cmake/options.cmake)
include(cmake/targets.cmake)

foreach(folder core dressing sim texturing lighting render stages)
  add_subdirectory(${folder})
endforeach()

include(cmake/install.cmake)

if(TOILE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
