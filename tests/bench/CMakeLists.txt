# Each program prints what it measured; run.py runs them and compares. No peer is linked with libpskh.
add_library(bench_timing OBJECT timing.c)
target_include_directories(bench_timing PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

file(GLOB sources CONFIGURE_DEPENDS pskh/*.c)
add_executable(bench_pskh ${sources})
target_link_libraries(bench_pskh PRIVATE bench_timing pskh_objects)

# It is linked with the shared library, which an earlier release's can then replace.
add_executable(bench_released released/main.c)
target_link_libraries(bench_released PRIVATE bench_timing pskh)

find_library(LIQUID_LIBRARY liquid)
if(LIQUID_LIBRARY)
  foreach(peer search shaping)
    add_executable(bench_liquid_${peer} peers/liquid_${peer}.c)
    target_link_libraries(bench_liquid_${peer} PRIVATE bench_timing ${LIQUID_LIBRARY} m)
  endforeach()
endif()

find_library(ITPP_LIBRARY itpp)
if(ITPP_LIBRARY)
  enable_language(CXX)
  foreach(peer ldpc link receivers)
    add_executable(bench_itpp_${peer} peers/itpp_${peer}.cpp)
    set_target_properties(bench_itpp_${peer} PROPERTIES COMPILE_OPTIONS "-Wall;-Wextra" CXX_STANDARD 14)
    target_link_libraries(bench_itpp_${peer} PRIVATE bench_timing ${ITPP_LIBRARY})
  endforeach()
endif()
