find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_package(OpenImageIO REQUIRED)
find_package(nlohmann_json REQUIRED)

toile_library(core PUBLIC fmt::fmt PRIVATE TBB::tbb OpenImageIO::OpenImageIO nlohmann_json::nlohmann_json)
