# The programs link the library's objects, so they can reach internal functions.
add_library(test_harness OBJECT harness.c)
target_include_directories(test_harness PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_harness PUBLIC TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_link_libraries(test_harness PUBLIC pskh_objects pskh_cmocka)
# The time goes into the library, so optimising the tests further would only slow their build.
target_compile_options(test_harness PUBLIC $<$<NOT:$<CONFIG:Debug>>:-O1>)
if(WIN32)
  target_compile_options(test_harness PUBLIC -Wno-format) # CMocka declares Microsoft's formats, and gets MinGW's
endif()

# These run once on each kernel set; a set that the CPU lacks is skipped.
set(kernel_dependent amplifier channel coding detector faults modulator packet receiver)
if(PSKH_SANITIZE)
  set(kernel_dependent)
elseif(PSKH_X86)
  set(kernel_sets portable avx2 avx512)
else()
  set(kernel_sets portable neon)
endif()

# Each folder with a main.c is one CMocka program.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */main.c)
if(APPLE)
  list(REMOVE_ITEM programs faults/main.c) # its linker cannot wrap a function
endif()
foreach(program IN LISTS programs)
  get_filename_component(module ${program} DIRECTORY)
  file(GLOB sources CONFIGURE_DEPENDS ${module}/*.c)
  add_executable(test_${module} ${sources})
  target_link_libraries(test_${module} PRIVATE test_harness pskh_objects)
  if(module IN_LIST kernel_dependent)
    foreach(kernels IN LISTS kernel_sets)
      add_test(NAME ${module}/${kernels} COMMAND test_${module})
      set_tests_properties(${module}/${kernels} PROPERTIES ENVIRONMENT PSKH_KERNELS=${kernels} SKIP_RETURN_CODE 77)
    endforeach()
  else()
    add_test(NAME ${module} COMMAND test_${module})
  endif()
endforeach()

include(file/locale.cmake)

# `./dev test` leaves these to `./dev release`. The programs still run on the other sets.
foreach(name coding/portable detector/portable faults/portable packet/portable receiver/portable)
  if(TEST ${name})
    set_tests_properties(${name} PROPERTIES LABELS slow)
  endif()
endforeach()

if(TARGET test_faults)
  # This allocator runs before a sanitizer is ready.
  set_source_files_properties(faults/allocator.c PROPERTIES COMPILE_OPTIONS "-fno-sanitize=all;-fno-builtin")
  target_link_options(test_faults PRIVATE LINKER:--wrap=thread_start $<$<BOOL:${WIN32}>:LINKER:--wrap=aligned_memory>)
  target_link_libraries(test_faults PRIVATE ${CMAKE_DL_LIBS})
endif()

if(PSKH_X86 AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT PSKH_SANITIZE)
  add_subdirectory(portability)
endif()
if(PSKH_FUZZ)
  add_subdirectory(fuzz)
endif()
