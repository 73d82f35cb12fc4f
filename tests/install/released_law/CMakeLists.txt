cmake_minimum_required(VERSION 3.20)
project(fibre_kinkband LANGUAGES C CXX)

find_package(kinkband REQUIRED)
add_executable(fibre_kinkband main.cc)
target_link_libraries(fibre_kinkband PRIVATE kinkband::kinkband)
