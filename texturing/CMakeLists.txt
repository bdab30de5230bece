find_package(Eigen3 REQUIRED NO_MODULE)
find_package(OpenImageIO REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(ZIP zip REQUIRED)

toile_library(texturing PUBLIC toile_core
              PRIVATE Eigen3::Eigen OpenImageIO::OpenImageIO nlohmann_json::nlohmann_json ${ZIP})
toile_vectorize(weave/photograph.cpp btf/bonn_file.cpp)
