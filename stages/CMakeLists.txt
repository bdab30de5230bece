find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(XXHASH xxhash REQUIRED)

toile_library(stages BY_SUBFOLDER EXCLUDE ^main/
              PUBLIC toile_core toile_dressing toile_sim toile_texturing toile_render nlohmann_json::nlohmann_json
              PRIVATE CLI11::CLI11 tomlplusplus::tomlplusplus ${XXHASH})
target_compile_definitions(toile_stages PRIVATE TOILE_VERSION="${PROJECT_VERSION}")

file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/fabrics/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
foreach(preset ${presets})
  cmake_path(GET preset STEM name)
  file(READ ${preset} text)
  string(APPEND preset_entries "\n{\"${name}\", R\"toml(${text})toml\"},")
endforeach()
configure_file(job/presets.cpp.in presets.cpp @ONLY)
target_sources(toile_stages PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/presets.cpp)
include(review/assets.cmake)

# main/NAME.cpp is the executable toile-NAME.
add_custom_target(executables)
file(GLOB mains CONFIGURE_DEPENDS main/*.cpp)
foreach(main ${mains})
  cmake_path(GET main STEM name)
  if(NOT name STREQUAL toile)
    set(name toile-${name})
  endif()
  add_executable(${name} ${main})
  target_link_libraries(${name} PRIVATE toile_stages)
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
