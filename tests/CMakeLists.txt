find_package(Catch2 2 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
include(Catch)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support OBJECT ${support})
target_link_libraries(test_support PUBLIC toile_core Catch2::Catch2 Eigen3::Eigen nlohmann_json::nlohmann_json)
target_compile_definitions(test_support PUBLIC CATCH_CONFIG_FAST_COMPILE
                           PRIVATE TOILE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" TOILE_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# One executable for each folder, compiled as one unit since most of the time goes on headers.
# A case tagged [real-data] gets that label, and is skipped without the shared data.
foreach(folder core dressing sim texturing lighting render stages)
  toile_gather_sources(UNDER ${folder})
  add_executable(test_${folder} ${sources})
  set_target_properties(test_${folder} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}
                        UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_link_libraries(test_${folder} PRIVATE test_support toile_${folder})
  catch_discover_tests(test_${folder} TEST_SPEC "~[real-data]" TEST_PREFIX "${folder}/" TEST_LIST own_${folder})
  catch_discover_tests(test_${folder} TEST_SPEC "[real-data]" TEST_PREFIX "${folder}/" TEST_LIST real_${folder}
                       PROPERTIES LABELS real-data SKIP_RETURN_CODE 77)
endforeach()
toile_unit(test_sim checked sim/device/checked_test.cpp)  # it chooses its own back end
add_dependencies(test_stages executables)
target_link_libraries(test_sim PRIVATE toile_sim_checked)

add_executable(bench_capture EXCLUDE_FROM_ALL bench/capture.cpp)
set_target_properties(bench_capture PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(bench_capture PRIVATE toile_texturing)

add_test(NAME include-rule COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/include_rule.sh)
if(NOT TOILE_SANITIZE)  # a package is never built with sanitizers
  add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check.sh ${PROJECT_BINARY_DIR})
  add_test(NAME fetch-content COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/fetch.sh -DTOILE_CUDA=${TOILE_CUDA})
endif()
