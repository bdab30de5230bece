option(TOILE_TESTS "Build the tests" ON)
option(TOILE_WERROR "Treat warnings as errors" OFF)
option(TOILE_CUDA "Build the CUDA back end where nvcc is found" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)

# A named level, not "native", so that the executables also run on the other nodes of a cluster.
include(CheckCXXSourceRuns)
check_cxx_source_runs("int main() { return !(__builtin_cpu_supports(\"avx2\") && __builtin_cpu_supports(\"fma\")); }"
                      TOILE_HOST_HAS_AVX2)
if(TOILE_HOST_HAS_AVX2)
  set(TOILE_ARCH x86-64-v3 CACHE STRING "The compiler's -march; empty for its default")
endif()

set(cxx_flags -Wall -Wextra -Wshadow -Wno-missing-field-initializers -Wno-psabi -fno-math-errno -fno-trapping-math)
if(TOILE_ARCH)
  list(APPEND cxx_flags -march=${TOILE_ARCH})
endif()
if(TOILE_WERROR)
  list(APPEND cxx_flags -Werror)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${cxx_flags}>")
# A stage that reads no image should not pay for loading OpenImageIO's hundred libraries.
add_link_options(LINKER:--as-needed)

if(TOILE_CUDA)
  # Machine code for sm_75, and PTX that the driver compiles for anything later.
  set(CMAKE_CUDA_ARCHITECTURES 75 CACHE STRING "The GPUs to compile for")
  set(CMAKE_CUDA_STANDARD 20)
  include(CheckLanguage)
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER)
    enable_language(CUDA)
  endif()
endif()
