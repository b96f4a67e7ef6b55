# Tests on emulated CPUs. Each is left out if its tools are missing.
if(PSKH_EMULATE_AVX512)
  # In this build every CPU has AVX-512, so that set is the default one. Random123 must keep off the real header.
  set_source_files_properties(
    ${PROJECT_SOURCE_DIR}/lib/kernels/sets/avx512.c TARGET_DIRECTORY pskh_objects
    PROPERTIES COMPILE_OPTIONS "-O2;-mavx2;-Wno-psabi;-isystem;${CMAKE_CURRENT_SOURCE_DIR}/simde"
               COMPILE_DEFINITIONS "R123_USE_SSE=0;R123_USE_X86INTRIN_H=0")
  set_source_files_properties(${PROJECT_SOURCE_DIR}/lib/kernels/sets/choice.c TARGET_DIRECTORY pskh_objects
                              PROPERTIES COMPILE_OPTIONS "-D__builtin_cpu_supports(feature)=1")
  return()
endif()

find_program(QEMU_X86_64 qemu-x86_64)
find_program(QEMU_AARCH64 qemu-aarch64)
find_program(AARCH64_CC aarch64-linux-gnu-gcc)

if(QEMU_X86_64 AND TARGET test_faults)
  add_test(NAME emulated/without_avx COMMAND ${QEMU_X86_64} -cpu Nehalem $<TARGET_FILE:test_faults>)
  # OpenBLAS too must choose its kernels for that CPU, whatever the host's are pinned to.
  set_tests_properties(
    emulated/without_avx
    PROPERTIES LABELS slow ENVIRONMENT "PSKH_TESTS=every_scenario_runs" PASS_REGULAR_EXPRESSION "PASSED  . 1 test"
               ENVIRONMENT_MODIFICATION "OPENBLAS_CORETYPE=unset:;PSKH_KERNELS=unset:")
endif()

# The kernels need nothing but libc and Random123's headers, so a bare cross compiler builds their tests.
if(QEMU_AARCH64 AND AARCH64_CC AND TARGET test_kernels)
  set(lib ${PROJECT_SOURCE_DIR}/lib)
  file(GLOB sources CONFIGURE_DEPENDS ../kernels/*.c ${lib}/kernels/*.c ${lib}/kernels/sets/*.c)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS ../kernels/*.h ${lib}/kernels/*.h ${lib}/core/*.h)
  list(APPEND sources ${lib}/core/error.c ${lib}/core/hermitian.c ${lib}/core/memory.c ${lib}/core/random.c
       ${lib}/core/system/system.c)
  add_custom_command(
    OUTPUT test_neon
    COMMAND ${AARCH64_CC} -std=c11 -O2 -static -D_XOPEN_SOURCE=700 "$<TARGET_PROPERTY:pskh_objects,COMPILE_OPTIONS>"
            -I${CMAKE_CURRENT_SOURCE_DIR} -I${PROJECT_SOURCE_DIR}/tests -I${lib} -I${PROJECT_SOURCE_DIR}/include
            -idirafter ${Random123_INCLUDE_DIR} ${sources} -lm -o test_neon
    DEPENDS ${sources} ${headers} cmocka.h
    COMMENT "Cross-compiling the kernels' tests for AArch64"
    COMMAND_EXPAND_LISTS VERBATIM)
  add_custom_target(neon ALL DEPENDS test_neon)
  add_test(NAME emulated/neon COMMAND ${QEMU_AARCH64} ${CMAKE_CURRENT_BINARY_DIR}/test_neon)
endif()
