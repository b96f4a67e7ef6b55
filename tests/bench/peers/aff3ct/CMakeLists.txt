# Builds ldpc.cpp with those sources of AFF3CT 3.0 that its fastest LDPC decoder needs, from the checkout at
# CHECKOUT. That must have its submodules MIPP and rang.
cmake_minimum_required(VERSION 3.18)
project(aff3ct_peer C CXX)

set(CMAKE_CXX_STANDARD 11)
add_compile_options(-O3 -march=native -funroll-loops -DNDEBUG -DAFF3CT_MULTI_PREC -ffunction-sections)
add_link_options(-Wl,--gc-sections)
include_directories(SYSTEM ${CHECKOUT}/include ${CHECKOUT}/src ${CHECKOUT}/lib/MIPP/src ${CHECKOUT}/lib/rang/include)

set(patterns Module/*.cpp Module/Decoder/Decoder.cpp Module/Decoder/LDPC/BP/*.cpp
             Module/Decoder/LDPC/BP/Horizontal_layered/ONMS/*.cpp Tools/Algo/Matrix/*.cpp
             Tools/Algo/Matrix/Sparse_matrix/*.cpp Tools/Exception/*.cpp Tools/Exception/*/*.cpp
             Tools/Display/rang_format/*.cpp Tools/Perf/Transpose/*.cpp Tools/*_utils.cpp Tools/system_functions.cpp)
list(TRANSFORM patterns PREPEND ${CHECKOUT}/src/)
file(GLOB sources ${patterns})
add_executable(peer ldpc.cpp ../../timing.c ${sources})
target_include_directories(peer PRIVATE ../..)
