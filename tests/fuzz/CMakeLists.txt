# A project of its own, since libFuzzer needs clang: see docs/files.md.
cmake_minimum_required(VERSION 3.25)
project(toile_fuzz LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
set(root ${PROJECT_SOURCE_DIR}/../..)

find_package(fmt REQUIRED)
find_package(Imath REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(pugixml REQUIRED)
find_package(qpdf REQUIRED)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(yaml-cpp REQUIRED)

add_compile_definitions(_GLIBCXX_ASSERTIONS NDEBUG)
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)
include_directories(${root})

add_library(fuzz_entry OBJECT entry.cpp ${root}/core/io/files.cpp ${root}/core/io/text.cpp ${root}/core/progress.cpp)
target_link_libraries(fuzz_entry PUBLIC fmt::fmt)

# fuzz_NAME, from NAME_fuzzer.cpp and only those of the project's sources that its parsers need.
function(fuzzer name)
  cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
  list(TRANSFORM arg_SOURCES PREPEND ${root}/)
  file(GLOB sources ${arg_SOURCES})
  list(FILTER sources EXCLUDE REGEX /pattern/read/read.cpp)  # it draws sheets, which would bring in Cairo
  add_executable(fuzz_${name} ${name}_fuzzer.cpp ${sources})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_entry ${arg_LIBRARIES})
endfunction()

fuzzer(pattern
       SOURCES core/io/json.cpp dressing/pattern/read/*.cpp dressing/pattern/seams/*.cpp dressing/pattern/infer/*.cpp
               dressing/pattern/read/paper/*.cpp dressing/pattern/read/pdf/*.cpp
               core/parallel.cpp dressing/pattern/outline.cpp dressing/pattern/piece.cpp
       LIBRARIES glpk pugixml::pugixml qpdf::libqpdf TBB::tbb tomlplusplus::tomlplusplus)
fuzzer(file
       SOURCES core/io/obj_read.cpp core/geometry/curves.cpp core/makeup.cpp core/io/json.cpp core/io/csv.cpp
               dressing/body/measurement_*.cpp dressing/body/seamly_file.cpp
               dressing/body/motion/bvh.cpp lighting/ies.cpp
               texturing/btf/bonn_file.cpp texturing/btf/directions.cpp texturing/btf/packed.cpp
               texturing/capture/*_file.cpp stages/fitting/clients.cpp
       LIBRARIES Imath::Imath pugixml::pugixml yaml-cpp)
fuzzer(gltf SOURCES core/io/json.cpp core/io/gltf/*.cpp LIBRARIES draco meshoptimizer::meshoptimizer)
fuzzer(knit
       SOURCES core/io/bcc.cpp core/io/json.cpp core/io/web_colour.cpp core/yarn/yarnwork.cpp dressing/knit/*.cpp
               dressing/knit/read/*.cpp dressing/pattern/read/json_node.cpp
       LIBRARIES z)
