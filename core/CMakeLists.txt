find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(OpenEXR REQUIRED)
find_package(OpenImageIO REQUIRED)
find_package(nlohmann_json REQUIRED)

toile_library(core PUBLIC fmt::fmt PRIVATE TBB::tbb OpenEXR::OpenEXR OpenImageIO::OpenImageIO nlohmann_json::nlohmann_json)

find_package(PkgConfig REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)
target_link_libraries(toile_core PRIVATE PkgConfig::cairo)

find_package(assimp REQUIRED)
target_link_libraries(toile_core PRIVATE assimp::assimp)

find_package(meshoptimizer REQUIRED)
pkg_check_modules(draco REQUIRED IMPORTED_TARGET draco)
target_link_libraries(toile_core PRIVATE meshoptimizer::meshoptimizer PkgConfig::draco)

find_package(PNG REQUIRED)
target_link_libraries(toile_core PRIVATE PNG::PNG)

toile_unit(toile_core cold sewing_plan.cpp makeup.cpp io/json.cpp io/image.cpp io/drawing.cpp io/mesh_file.cpp io/files.cpp
           io/csv.cpp io/gltf/*.cpp FLAGS ${TOILE_COLD_FLAGS})
