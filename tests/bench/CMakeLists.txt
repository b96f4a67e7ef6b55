# Each program prints what it measured; run.py runs them and compares. No peer is linked with libpskh.
add_library(bench_timing OBJECT timing.c)
target_include_directories(bench_timing PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})

file(GLOB sources CONFIGURE_DEPENDS pskh/*.c)
add_executable(bench_pskh ${sources})
target_link_libraries(bench_pskh PRIVATE bench_timing pskh_objects)

add_executable(bench_receivers receivers.c)
target_link_libraries(bench_receivers PRIVATE bench_timing pskh)

find_library(LIQUID_LIBRARY liquid)
if(LIQUID_LIBRARY)
  foreach(peer search shaping)
    add_executable(bench_liquid_${peer} peers/liquid_${peer}.c)
    target_link_libraries(bench_liquid_${peer} PRIVATE bench_timing ${LIQUID_LIBRARY} m)
  endforeach()
endif()

# Debian's liquid-dsp has no convolutional codes, so this peer takes conda-forge's. That decodes them with
# libcorrect. A second program puts Karn's libfec in its place, and the faster one counts.
set(coded_liquid ${PROJECT_BINARY_DIR}/../liquid-dsp)
find_library(KARN_LIBRARY libfec.a)
if(EXISTS ${coded_liquid}/lib/libliquid.so)
  foreach(decoder libcorrect libfec)
    add_executable(bench_liquid_${decoder} peers/liquid_packets.c)
    target_include_directories(bench_liquid_${decoder} SYSTEM PRIVATE ${coded_liquid}/include)
    target_link_libraries(bench_liquid_${decoder} PRIVATE bench_timing ${coded_liquid}/lib/libliquid.so m)
  endforeach()
  target_link_libraries(bench_liquid_libfec PRIVATE ${KARN_LIBRARY} m)
  target_link_options(bench_liquid_libfec PRIVATE LINKER:--undefined=create_viterbi27)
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
