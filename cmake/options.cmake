option(TOILE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TOILE_WERROR "Treat warnings as errors" OFF)
option(TOILE_CUDA "Build the CUDA back end where nvcc is found" ON)
option(TOILE_REQUIRE_CUDA "Fail where nvcc is not found" OFF)
option(TOILE_UNITY "Compile each library as one unit: quicker from cold, slower after an edit" ON)
option(TOILE_GCC_SHORTCUTS "Shorten the build with flags of GCC that clang-tidy refuses" ON)
option(TOILE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

# Nothing but toile's own options is cached in a parent project, and the variables end with this folder.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CUDA_FLAGS_RELEASE "-O1 -DNDEBUG")  # the level is the host code's alone
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# A named level, not "native", so that the executables also run on the other nodes of a cluster.
include(CheckCXXSourceRuns)
check_cxx_source_runs("int main() { return !(__builtin_cpu_supports(\"avx2\") && __builtin_cpu_supports(\"fma\")); }"
                      TOILE_HOST_HAS_AVX2)
if(TOILE_HOST_HAS_AVX2)
  set(TOILE_ARCH x86-64-v3 CACHE STRING "The compiler's -march; empty for its default")
endif()

set(cxx_flags -Wall -Wextra -Wshadow -Wno-missing-field-initializers -Wno-psabi -fno-math-errno -fno-trapping-math)
# It takes every source of a unit for a header.
list(APPEND cxx_flags $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  list(APPEND cxx_flags -O2 -DNDEBUG)  # the solver is of no use unoptimized
endif()
# For code that runs once: -O1 compiles in two thirds of the time of -O2.
set(TOILE_COLD_FLAGS -O1)
set(TOILE_COLDEST_FLAGS -Og)  # a quarter less again, for large units with few loops
if(TOILE_GCC_SHORTCUTS AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  list(APPEND cxx_flags -pipe --param=ggc-min-heapsize=1000000)  # in kB: most units then collect no garbage
  list(APPEND TOILE_COLD_FLAGS -fno-tree-pta -fno-tree-loop-optimize -fno-dse -fno-tree-dse -fno-ipa-modref)
  list(APPEND TOILE_COLDEST_FLAGS -fno-ipa-modref -fno-ipa-pure-const -fno-ipa-reference -fno-ipa-profile -fno-tree-fre
       -fno-guess-branch-probability -fno-forward-propagate -fno-cprop-registers -fno-shrink-wrap -fno-reorder-blocks
       -fno-split-wide-types)
  # A fifth of the time of -O2, which only the solver and the path tracer repay.
  set(TOILE_WARM_FLAGS -fno-schedule-insns2 -fno-ipa-icf -fno-ipa-modref -fno-gcse -fno-tree-pta -fno-tree-pre
      -fno-expensive-optimizations -fno-partial-inlining)
  set(TOILE_CGAL_FLAGS -ftrack-macro-expansion=0)  # Boost's macros otherwise take 1.2 GB
endif()
if(TOILE_ARCH)
  list(APPEND cxx_flags -march=${TOILE_ARCH})
endif()
if(TOILE_WERROR)
  list(APPEND cxx_flags -Werror)
endif()
if(TOILE_SANITIZE)
  list(APPEND cxx_flags -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${cxx_flags}>")

# A stage that reads no image should not pay for loading OpenImageIO's hundred libraries. A library is one object,
# so unused functions must be dropped first, and lld does that before it decides which libraries are needed.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-ffunction-sections;-fdata-sections>")
add_link_options(LINKER:--as-needed LINKER:--gc-sections)
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=lld TOILE_HAS_LLD)
if(TOILE_HAS_LLD)
  add_link_options(-fuse-ld=lld)
endif()

if(TOILE_CUDA)
  # Machine code for sm_75, and PTX that the driver compiles for anything later.
  if(NOT CMAKE_CUDA_ARCHITECTURES)
    set(CMAKE_CUDA_ARCHITECTURES 75)
  endif()
  set(CMAKE_CUDA_STANDARD 20)
  include(CheckLanguage)
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER)
    enable_language(CUDA)
    # Debian 12's CMake 3.25.1 is one release too old to know nvcc's flag for C++20.
    if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION)
      set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
      set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
    endif()
    if(CMAKE_CUDA_COMPILER_VERSION VERSION_LESS 12)
      message(WARNING "nvcc ${CMAKE_CUDA_COMPILER_VERSION} has no C++20, so the CUDA back end is left out")
      set(TOILE_CUDA OFF)
    endif()
  elseif(TOILE_REQUIRE_CUDA)
    message(FATAL_ERROR "nvcc was not found; install the CUDA Toolkit, 12 or later")
  endif()
endif()
