# Another project's use of the installed libraries.
cmake_minimum_required(VERSION 3.25)
project(fall LANGUAGES CXX)
find_package(toile 0.1 REQUIRED)
add_executable(fall fall.cpp)
target_link_libraries(fall PRIVATE toile::sim toile::dressing toile::render)
