# Cross-compiles for 64-bit Windows with MinGW-w64, and runs the tests under Wine. PSKH_BLAS must name the folder
# of an OpenBLAS for Windows.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc)
set(CMAKE_CROSSCOMPILING_EMULATOR wine)
include(${CMAKE_CURRENT_LIST_DIR}/only-blas.cmake)
