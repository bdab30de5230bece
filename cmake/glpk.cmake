# GLPK installs no CMake or pkg-config file of its own. This gives GLPK::GLPK.
if(NOT TARGET GLPK::GLPK)
  find_library(TOILE_GLPK_LIBRARY glpk REQUIRED)
  find_path(TOILE_GLPK_HEADERS glpk.h REQUIRED)
  add_library(GLPK::GLPK UNKNOWN IMPORTED GLOBAL)
  set_target_properties(GLPK::GLPK PROPERTIES IMPORTED_LOCATION ${TOILE_GLPK_LIBRARY}
                                              INTERFACE_INCLUDE_DIRECTORIES ${TOILE_GLPK_HEADERS})
endif()
