toile_library(dressing PUBLIC toile_core)

find_package(meshoptimizer REQUIRED)
target_link_libraries(toile_dressing PRIVATE meshoptimizer::meshoptimizer)
