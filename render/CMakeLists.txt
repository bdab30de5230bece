find_package(embree 3 REQUIRED)
find_package(OpenImageIO REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PICTURE_FILES REQUIRED IMPORTED_TARGET lcms2 libwebp libwebpmux)

toile_library(render PUBLIC toile_core toile_texturing toile_lighting
              PRIVATE ${CMAKE_DL_LIBS} embree OpenImageIO::OpenImageIO PkgConfig::PICTURE_FILES)
toile_unit(toile_render cold tone/develop.cpp tone/picture_file.cpp FLAGS ${TOILE_COLD_FLAGS})

# What only programs written against release 0.1 still call.
target_sources(toile_render PRIVATE ${PROJECT_SOURCE_DIR}/compat/0.1/render/garment/creases.cpp)
target_compile_options(toile_render PRIVATE -idirafter ${PROJECT_SOURCE_DIR}/compat/0.1)
