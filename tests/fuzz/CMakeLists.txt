set(PSKH_FUZZ_SECONDS 60 CACHE STRING "How long each fuzzer runs")

# A fuzzer starts from its seeds and the stored samples, and keeps what it finds in the build folder.
file(GLOB fuzzers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(TRANSFORM fuzzers REPLACE "\\.c$" "")
foreach(name IN LISTS fuzzers)
  add_executable(fuzz_${name} ${name}.c)
  target_link_libraries(fuzz_${name} PRIVATE pskh_objects)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  file(GLOB seeds seeds/${name}* ../data/${name}*)
  file(COPY ${seeds} DESTINATION corpus/${name})
  add_test(NAME fuzz/${name} COMMAND fuzz_${name} corpus/${name} -seed=1 -max_len=4096 -timeout=20
                                     -entropic_scale_per_exec_time=1 -max_total_time=${PSKH_FUZZ_SECONDS})
  set_tests_properties(fuzz/${name} PROPERTIES LABELS fuzz)
endforeach()
