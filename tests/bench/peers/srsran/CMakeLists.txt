# Builds ldpc.cpp with the channel coding of srsRAN Project, from the checkout at SRSRAN. srsRAN is under the
# AGPL, so this is a project of its own, which is built in that checkout and never linked with libpskh.
cmake_minimum_required(VERSION 3.18)
project(srsran_peer C CXX)

# As in srsRAN's fastest build, which has no assertions.
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-O3 -march=native -DNDEBUG -fno-trapping-math -fno-math-errno)
include_directories(SYSTEM ${SRSRAN}/include ${SRSRAN}/external/fmt/include ${SRSRAN}/external)

function(add_to_exported_libs)
endfunction()
add_library(srslog INTERFACE)
add_library(srsran_support INTERFACE)
add_subdirectory(${SRSRAN}/lib/phy/upper/channel_coding coding)
add_library(srsvec ${SRSRAN}/lib/srsvec/bit.cpp ${SRSRAN}/lib/srsvec/compare.cpp ${SRSRAN}/external/fmt/src/format.cc)
add_library(log_likelihood_ratio ${SRSRAN}/lib/phy/upper/log_likelihood_ratio.cpp)
target_link_libraries(log_likelihood_ratio srsvec)

add_executable(bench_srsran ldpc.cpp ../../timing.c)
target_include_directories(bench_srsran PRIVATE ../..)
target_link_libraries(bench_srsran srsran_channel_coding srsvec)
