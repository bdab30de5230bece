find_package(nlohmann_json REQUIRED)

toile_library(lighting PUBLIC toile_core PRIVATE nlohmann_json::nlohmann_json)
