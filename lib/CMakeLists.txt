file(GLOB sources CONFIGURE_DEPENDS */*.c)

add_library(pskh_objects OBJECT ${sources})
set_target_properties(pskh_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(pskh_objects PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(pskh_objects PRIVATE -ffp-contract=off -fno-math-errno)
target_link_libraries(pskh_objects PUBLIC PkgConfig::PSKH_DEPS Threads::Threads lbfgs m)
set_source_files_properties(core/version.c PROPERTIES COMPILE_DEFINITIONS PSKH_VERSION_TEXT="${PROJECT_VERSION}")

# Only these files may use wider instructions; the choice among them is made at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  set_source_files_properties(kernels/avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(kernels/avx512.c PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512dq;-mavx512vl;-mfma")
endif()

add_library(pskh SHARED)
target_link_libraries(pskh PRIVATE pskh_objects)
target_include_directories(pskh PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(pskh PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
