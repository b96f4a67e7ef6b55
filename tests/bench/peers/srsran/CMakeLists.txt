# Builds ldpc.cpp with the channel coding of srsRAN Project, from the checkout at CHECKOUT. srsRAN is under the
# AGPL, so this is a project of its own, which is built in that checkout and never linked with libpskh.
cmake_minimum_required(VERSION 3.18)
project(srsran_peer C CXX)

# As in srsRAN's fastest build, which has no assertions.
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-O3 -march=native -DNDEBUG -fno-trapping-math -fno-math-errno)
include_directories(SYSTEM ${CHECKOUT}/include ${CHECKOUT}/external/fmt/include ${CHECKOUT}/external)

function(add_to_exported_libs)
endfunction()
add_library(srslog INTERFACE)
add_library(srsran_support INTERFACE)
add_subdirectory(${CHECKOUT}/lib/phy/upper/channel_coding coding)
add_library(srsvec ${CHECKOUT}/lib/srsvec/bit.cpp ${CHECKOUT}/lib/srsvec/compare.cpp ${CHECKOUT}/external/fmt/src/format.cc)
add_library(log_likelihood_ratio ${CHECKOUT}/lib/phy/upper/log_likelihood_ratio.cpp)
target_link_libraries(log_likelihood_ratio srsvec)

add_executable(peer ldpc.cpp ../../timing.c)
target_include_directories(peer PRIVATE ../..)
target_link_libraries(peer srsran_channel_coding srsvec)
