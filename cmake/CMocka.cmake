# Decides whether the tests are built: it leaves PSKH_BUILD_TESTS true or false, and defines pskh_cmocka for them.
if(NOT PSKH_BUILD_TESTS)
  return()
endif()

find_path(PSKH_CMOCKA_INCLUDE_DIR cmocka.h)
find_library(PSKH_CMOCKA_LIBRARY cmocka)
mark_as_advanced(PSKH_CMOCKA_INCLUDE_DIR PSKH_CMOCKA_LIBRARY)

if(PSKH_CMOCKA_INCLUDE_DIR AND PSKH_CMOCKA_LIBRARY)
  add_library(pskh_cmocka INTERFACE)
  target_include_directories(pskh_cmocka SYSTEM INTERFACE ${PSKH_CMOCKA_INCLUDE_DIR})
  # CMocka 2 wants new names for assertions that CMocka 1 has only under the old ones. Version 2.0.1
  # misspells the switch.
  target_compile_definitions(pskh_cmocka INTERFACE CMOCKA_DISABLE_DEPRECATION_WARNINGS
                                                   CMOCKA_DISABLE_DEPRECTATION_WARNINGS)
  target_link_libraries(pskh_cmocka INTERFACE ${PSKH_CMOCKA_LIBRARY})
elseif(PSKH_BUILD_TESTS STREQUAL "AUTO")
  message(STATUS "Leaving out the tests, which need CMocka (on Debian, libcmocka-dev)")
  set(PSKH_BUILD_TESTS OFF)
elseif(PSKH_BUNDLE)
  download(cmocka c/cmocka/cmocka_1.1.5.orig.tar.xz f0ccd8242d55e2fd74b16ba518359151f6f8383ff8aef4976e48393f77bba8b6)
  add_library(pskh_cmocka OBJECT ${cmocka_SOURCE_DIR}/src/cmocka.c)
  target_include_directories(pskh_cmocka SYSTEM PUBLIC ${cmocka_SOURCE_DIR}/include)
  target_compile_definitions(pskh_cmocka PRIVATE HAVE_SIGNAL_H HAVE_INTTYPES_H HAVE_VSNPRINTF HAVE_SNPRINTF
                                                 HAVE_GCC_THREAD_LOCAL_STORAGE)
  target_link_libraries(pskh_cmocka INTERFACE $<TARGET_OBJECTS:pskh_cmocka>)
  target_compile_options(pskh_cmocka PRIVATE -w)
else()
  message(FATAL_ERROR "The tests need CMocka (on Debian, libcmocka-dev). -DPSKH_BUILD_TESTS=OFF leaves them out.")
endif()
