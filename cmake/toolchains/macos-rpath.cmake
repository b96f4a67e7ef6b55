# CMake allows @rpath only once sw_vers has told it the version of macOS, and Linux has no sw_vers. The library's name
# would then be its path in the build tree. A toolchain file is read too early to set this.
set(CMAKE_SHARED_LIBRARY_RUNTIME_C_FLAG "-Wl,-rpath,")
