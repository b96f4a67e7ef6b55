# Compiles with the Clang in Zig, which brings the C library's headers of macOS and of any version of glibc.
# ZIG is the program, and ZIG_TARGET is such as aarch64-macos.11.0 or x86_64-linux-gnu.2.28.
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ZIG ZIG_TARGET)
string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR ${ZIG_TARGET})
if(ZIG_TARGET MATCHES "macos")
  set(CMAKE_SYSTEM_NAME Darwin)
  set(CMAKE_USER_MAKE_RULES_OVERRIDE ${CMAKE_CURRENT_LIST_DIR}/macos-rpath.cmake)
  set(CMAKE_INSTALL_NAME_TOOL false) # CMake insists on one, and has no use for it here
else()
  set(CMAKE_SYSTEM_NAME Linux)
endif()
set(CMAKE_C_COMPILER ${ZIG} cc -target ${ZIG_TARGET})
include(${CMAKE_CURRENT_LIST_DIR}/only-blas.cmake)
