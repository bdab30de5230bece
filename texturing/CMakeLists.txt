find_package(Eigen3 REQUIRED NO_MODULE)
find_package(OpenImageIO REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(ZIP zip REQUIRED)
find_library(LCMS2 lcms2 REQUIRED)

toile_library(texturing PUBLIC toile_core
              PRIVATE Eigen3::Eigen OpenImageIO::OpenImageIO nlohmann_json::nlohmann_json ${ZIP} ${LCMS2})
# Their loops have no fixed length, so -O2 does not vectorize them.
toile_unit(toile_texturing vectorized weave/photograph.cpp btf/bonn_file.cpp FLAGS -O3)
toile_cold_unit(toile_texturing archive.cpp archived_image.cpp maps/map_files.cpp maps/u3m_document.cpp)
