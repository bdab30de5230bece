find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_library(XXHASH xxhash REQUIRED)

toile_library(stages EXCLUDE ^main/
              PUBLIC toile_core toile_dressing toile_sim toile_texturing toile_render nlohmann_json::nlohmann_json
              PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus ${XXHASH} ZLIB::ZLIB)
toile_unit(toile_stages cold *.cpp FLAGS -Og)  # they join the libraries up, and have few loops of their own
toile_unit(toile_stages hot review/shadowing.cpp review/maps.cpp export/bake.cpp export/sheen_fit.cpp
           export/levels.cpp review/light_field.cpp)
toile_unit(toile_stages command_line work/command_line.cpp FLAGS -O0)  # CLI11 is large, and runs once
target_compile_definitions(toile_stages PRIVATE TOILE_VERSION="${PROJECT_VERSION}")

foreach(kind fabrics yarns)
  file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/${kind}/*.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
  foreach(preset ${presets})
    cmake_path(GET preset STEM name)
    file(READ ${preset} text)
    string(APPEND ${kind}_entries "\n{\"${name}\", R\"toml(${text})toml\"},")
  endforeach()
endforeach()
configure_file(job/presets.cpp.in presets.cpp @ONLY)
target_sources(toile_stages PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/presets.cpp)
include(review/assets.cmake)
toile_embed_page(review)
toile_embed_page(edit review/page/elements.js)

# main/NAME.cpp is the executable toile-NAME.
add_custom_target(executables)
add_compile_options(-Og)
file(CONFIGURE OUTPUT nothing.cpp CONTENT "")
add_library(toile_main_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/nothing.cpp)
target_link_libraries(toile_main_headers PRIVATE toile_stages)
target_precompile_headers(toile_main_headers PRIVATE <algorithm> <filesystem> <fmt/core.h> <functional> <map> <vector>)
file(GLOB mains CONFIGURE_DEPENDS main/*.cpp)
foreach(main ${mains})
  cmake_path(GET main STEM name)
  if(NOT name STREQUAL toile)
    set(name toile-${name})
  endif()
  add_executable(${name} ${main})
  target_link_libraries(${name} PRIVATE toile_stages)
  target_precompile_headers(${name} REUSE_FROM toile_main_headers)
  add_dependencies(executables ${name})
  install(TARGETS ${name} COMPONENT runtime)
endforeach()

# The samples lie at the same place beside the executables, installed or not.
file(RELATIVE_PATH samples ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/toile)
target_compile_definitions(toile-init PRIVATE TOILE_SAMPLES_FROM_BIN="${samples}")
cmake_path(ABSOLUTE_PATH samples BASE_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} NORMALIZE)
cmake_path(GET samples PARENT_PATH data_folder)
file(MAKE_DIRECTORY ${data_folder})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/configs ${samples} SYMBOLIC)
