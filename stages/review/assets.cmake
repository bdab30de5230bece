# Compiles FOLDER/page into the library as toile::FOLDER::kPageTemplate, with each <!-- FILE --> line of its index.html
# replaced by that file. Further arguments are files that it borrows from another page.
function(toile_embed_page folder)
  file(GLOB page_files CONFIGURE_DEPENDS ${folder}/page/* ${ARGN})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
  file(READ ${folder}/page/index.html page)
  foreach(page_file ${page_files})
    cmake_path(GET page_file FILENAME name)
    file(READ ${page_file} text)
    string(REPLACE "<!-- ${name} -->" "${text}" page "${page}")
  endforeach()
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/assets.cpp.in ${folder}_assets.cpp @ONLY)
  target_sources(toile_stages PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${folder}_assets.cpp)
endfunction()
