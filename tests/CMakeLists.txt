pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each folder with a main.c is one CMocka program. They link the objects, so they can reach internal functions.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */main.c)
foreach(program IN LISTS programs)
  get_filename_component(module ${program} DIRECTORY)
  file(GLOB sources CONFIGURE_DEPENDS ${module}/*.c)
  add_executable(test_${module} ${sources})
  target_include_directories(test_${module} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(test_${module} PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  target_link_libraries(test_${module} PRIVATE pskh_objects PkgConfig::CMOCKA)
  add_test(NAME ${module} COMMAND test_${module})
endforeach()
