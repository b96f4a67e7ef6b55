file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(FILTER sources EXCLUDE REGEX "^bindings/")
list(APPEND sources ${bundled_sources})

# The sources are compiled once, for both libraries and for the tests.
add_library(pskh_objects OBJECT ${sources})
set_target_properties(pskh_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden
                                              INTERPROCEDURAL_OPTIMIZATION OFF)
target_include_directories(pskh_objects PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(pskh_objects PRIVATE PSKH_BUILDING_LIBRARY)
# The compiler must not fuse multiplications and additions itself: results would depend on which compiler.
target_compile_options(pskh_objects PRIVATE -ffp-contract=off -fno-math-errno)
# A project that embeds this one may name no build type, and the kernels are of no use unoptimised.
target_compile_options(pskh_objects PRIVATE $<$<CONFIG:>:-O3>)
target_link_libraries(pskh_objects PUBLIC pskh::dependencies Random123::Random123)
set_source_files_properties(core/version.c PROPERTIES COMPILE_DEFINITIONS
                                                      PSKH_VERSION_TEXT="${PROJECT_VERSION}")

# Each folder of the catalogue gets a list of its entries, in the order of their sizes and revisions.
foreach(family . awgn rayleigh iterative)
  file(GLOB entries CONFIGURE_DEPENDS constellation/catalog/${family}/*.inc)
  list(SORT entries COMPARE NATURAL)
  list(JOIN entries "\"\n#include \"" entries)
  file(GENERATE OUTPUT constellation/catalog/${family}/entries.inc CONTENT "#include \"${entries}\"\n")
endforeach()
target_include_directories(pskh_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

if(PSKH_BUNDLE)
  target_include_directories(pskh_objects SYSTEM PUBLIC ${bundled_includes})
  set_source_files_properties(${bundled_sources} PROPERTIES COMPILE_OPTIONS -w)
endif()

# Copies of the loops for common sizes are slow to compile; see kernels/sizes.h.
if(PSKH_SANITIZE)
  target_compile_definitions(pskh_objects PRIVATE GENERIC_SIZES)
endif()

# Only these files may use wider instructions; the choice among them is made at run time.
if(PSKH_X86)
  set_source_files_properties(kernels/sets/avx2.c PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(kernels/sets/avx512.c PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512bw;-mavx512dq;-mavx512vl;-mfma")
  # GCC on Windows keeps wide vectors on a stack that it has aligned to only 16 bytes (its bug 54412).
  if(WIN32 AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
    set_property(SOURCE kernels/sets/avx2.c kernels/sets/avx512.c APPEND PROPERTY COMPILE_OPTIONS -Wa,-muse-unaligned-vector-move)
  endif()
endif()

# Under a sanitizer only the CPU's best set runs whole links, and optimising the other wide one is slow.
if(PSKH_SANITIZE AND PSKH_X86 AND EXISTS /proc/cpuinfo)
  file(STRINGS /proc/cpuinfo has_avx512 REGEX "avx512vl" LIMIT_COUNT 1)
  if(has_avx512)
    set_property(SOURCE kernels/sets/avx2.c APPEND PROPERTY COMPILE_OPTIONS -O0)
  else()
    set_property(SOURCE kernels/sets/avx512.c APPEND PROPERTY COMPILE_OPTIONS -O0)
  endif()
endif()

# Only the parsers report coverage to the fuzzers. It would slow the numeric loops many times.
if(PSKH_FUZZ)
  set(parsers ${sources})
  list(FILTER parsers INCLUDE REGEX "^table/|/io/|/(checkpoint|fields|file|scanner|table_file|taps_file|text)\\.c$")
  set_source_files_properties(${parsers} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endif()

set(public_headers $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set(version_script ${PROJECT_SOURCE_DIR}/cmake/pskh.map)

add_library(pskh SHARED $<TARGET_OBJECTS:pskh_objects>)
add_library(pskh::pskh ALIAS pskh)
target_include_directories(pskh INTERFACE ${public_headers})
target_link_libraries(pskh PRIVATE pskh::dependencies)
set_target_properties(pskh PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
# Windows and macOS have no symbol versions. There, PSKH_API alone decides what is exported.
if(NOT WIN32 AND NOT APPLE)
  target_link_options(pskh PRIVATE LINKER:--version-script=${version_script})
  set_target_properties(pskh PROPERTIES LINK_DEPENDS ${version_script})
endif()

# One RUNPATH serves the build tree, an installation and a wheel. CMake would otherwise drop it on installing,
# and until then pad it with an empty entry, which the loader takes for the working directory.
set_property(TARGET pskh APPEND PROPERTY INSTALL_RPATH ${PskhDependencies_FOLDERS})
set_target_properties(pskh PROPERTIES BUILD_WITH_INSTALL_RPATH ON)

if(PSKH_BUILD_STATIC)
  if(WIN32 OR APPLE)
    message(FATAL_ERROR "The static library cannot hide its internal names on this system. Use the shared one.")
  endif()
  # Internal names have no prefix, and an archive ignores visibility. So the objects are first linked into one,
  # in which those names are made local; then they cannot clash with a program's own.
  add_custom_command(
    OUTPUT pskh.o
    COMMAND ${CMAKE_LINKER} -r -o pskh.o $<TARGET_OBJECTS:pskh_objects>
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden pskh.o
    DEPENDS pskh_objects $<TARGET_OBJECTS:pskh_objects>
    COMMENT "Prelinking the static library"
    COMMAND_EXPAND_LISTS VERBATIM)
  add_library(pskh_static STATIC pskh.o)
  add_library(pskh::static ALIAS pskh_static)
  target_include_directories(pskh_static INTERFACE ${public_headers})
  target_link_libraries(pskh_static PRIVATE pskh::dependencies)
  set_target_properties(pskh_static PROPERTIES OUTPUT_NAME pskh EXPORT_NAME static LINKER_LANGUAGE C)
endif()
