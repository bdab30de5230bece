# A project of its own, since libFuzzer needs clang: see docs/patterns.md.
cmake_minimum_required(VERSION 3.25)
project(toile_fuzz LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
set(root ${PROJECT_SOURCE_DIR}/../..)

find_package(fmt REQUIRED)
find_package(pugixml REQUIRED)

file(GLOB sources ${root}/dressing/pattern/cad/*.cpp ${root}/dressing/pattern/seams/*.cpp)
add_executable(fuzz_pattern pattern_fuzzer.cpp ${sources} ${root}/core/files.cpp ${root}/core/text.cpp
               ${root}/dressing/pattern/garmentcode.cpp ${root}/dressing/pattern/outline.cpp ${root}/dressing/pattern/piece.cpp)
target_include_directories(fuzz_pattern PRIVATE ${root})
target_compile_definitions(fuzz_pattern PRIVATE _GLIBCXX_ASSERTIONS NDEBUG)
target_compile_options(fuzz_pattern PRIVATE -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzz_pattern PRIVATE -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzz_pattern PRIVATE fmt::fmt pugixml::pugixml)
