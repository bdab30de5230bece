find_package(CLI11 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(XXHASH xxhash REQUIRED)

toile_library(stages EXCLUDE ^main/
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
  install(TARGETS ${name})
endforeach()
