find_package(Eigen3 REQUIRED NO_MODULE)
find_package(OpenImageIO REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(ZIP zip REQUIRED)
find_library(LCMS2 lcms2 REQUIRED)
# OpenCV's own CMake files come only with all of its modules.
find_path(OPENCV_HEADERS opencv2/aruco.hpp PATH_SUFFIXES opencv4 REQUIRED)
foreach(module aruco calib3d imgproc core)
  find_library(OPENCV_${module} opencv_${module} REQUIRED)
  list(APPEND opencv ${OPENCV_${module}})
endforeach()

toile_library(texturing PUBLIC toile_core
              PRIVATE Eigen3::Eigen OpenImageIO::OpenImageIO nlohmann_json::nlohmann_json ${ZIP} ${LCMS2} ${opencv})
target_include_directories(toile_texturing SYSTEM PRIVATE ${OPENCV_HEADERS})
# Their loops have no fixed length, so -O2 does not vectorize them.
toile_unit(toile_texturing vectorized weave/photograph.cpp btf/bonn_file.cpp FLAGS -O3)
