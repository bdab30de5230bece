set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE TRUE)
set(CGAL_DATA_DIR unused)
find_package(CGAL REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
include(${PROJECT_SOURCE_DIR}/cmake/glpk.cmake)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(qpdf REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)

toile_library(dressing PUBLIC toile_core
              PRIVATE CGAL::CGAL Eigen3::Eigen GLPK::GLPK meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
                      pugixml::pugixml qpdf::libqpdf tomlplusplus::tomlplusplus yaml-cpp ZLIB::ZLIB)
toile_unit(toile_dressing cold pattern/*.cpp knit/*.cpp body/store.cpp body/measurement_*.cpp body/seamly_file.cpp
           FLAGS ${TOILE_COLDEST_FLAGS})
toile_unit(toile_dressing infer pattern/infer/*.cpp FLAGS -O1)
# GMP's own rationals are as exact as the other kinds, whose headers are large.
toile_unit(toile_dressing cgal solid/delaunay_refinement.cpp pattern/meshing/triangulate.cpp
           FLAGS ${TOILE_COLD_FLAGS} ${TOILE_CGAL_FLAGS} -DCGAL_DO_NOT_USE_BOOST_MP -UCGAL_USE_GMPXX -DCGAL_NO_CORE)

# Only programs written for release 0.1 still call these.
file(GLOB_RECURSE retired ${PROJECT_SOURCE_DIR}/compat/0.1/dressing/*.cpp)
target_sources(toile_dressing PRIVATE ${retired})
toile_unit(toile_dressing retired ${retired} FLAGS ${TOILE_COLDEST_FLAGS})
target_compile_options(toile_dressing PRIVATE -idirafter ${PROJECT_SOURCE_DIR}/compat/0.1)
