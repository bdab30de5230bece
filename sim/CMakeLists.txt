find_package(TBB REQUIRED)
toile_library(sim EXCLUDE ^device/checked PUBLIC toile_core PRIVATE TBB::tbb)
# Their loops have no fixed length, so -O2 does not vectorize them.
toile_unit(toile_sim kernels *.kernels.cpp FLAGS -O3)

# The other back ends compile the same kernel sources again, as one unit each.
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *.kernels.cpp)
list(TRANSFORM kernels REPLACE "(.+)" "#include \"\\1\"\n" OUTPUT_VARIABLE includes)
list(JOIN includes "" includes)

if(TOILE_TESTS AND PROJECT_IS_TOP_LEVEL)
  file(CONFIGURE OUTPUT checked_kernels.cpp CONTENT "${includes}")
  add_library(toile_sim_checked STATIC device/checked.cpp ${CMAKE_CURRENT_BINARY_DIR}/checked_kernels.cpp)
  target_compile_definitions(toile_sim_checked PRIVATE TOILE_CHECKED)
  target_link_libraries(toile_sim_checked PUBLIC toile_sim)
endif()

if(TOILE_CUDA AND CMAKE_CUDA_COMPILER)
  file(CONFIGURE OUTPUT cuda_kernels.cu CONTENT "#include \"${CMAKE_CURRENT_SOURCE_DIR}/device/cuda.cu\"\n${includes}")
  target_sources(toile_sim PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/cuda_kernels.cu)
  target_compile_definitions(toile_sim PRIVATE TOILE_HAS_CUDA)
  # Named, for programs that link the installed library without enabling the CUDA language.
  find_package(CUDAToolkit REQUIRED)
  target_link_libraries(toile_sim PRIVATE $<LINK_ONLY:CUDA::cudart_static>)
  set(TOILE_CUDA_PACKAGE CUDAToolkit PARENT_SCOPE)
  set(cuda_flags --extended-lambda --expt-relaxed-constexpr -Xptxas=--warn-on-spills)
  if(TOILE_WERROR)
    list(APPEND cuda_flags -Werror=all-warnings)
  endif()
  target_compile_options(toile_sim PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${cuda_flags}>")
endif()
