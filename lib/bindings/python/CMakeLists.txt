# Stages the Python package in BUILD/python, where it can be imported as it stands: links to its
# sources, the cffi declarations, a copy of the library, and the relay. A wheel takes the last three from there.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)

set(stage ${PROJECT_BINARY_DIR}/python/pskh)
set(library ${stage}/libpskh${CMAKE_SHARED_LIBRARY_SUFFIX})
set(bindings ${PROJECT_SOURCE_DIR}/lib/bindings)
file(MAKE_DIRECTORY ${stage})

file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/pskh/*.h)
add_custom_command(
  OUTPUT ${stage}/_ffi.py
  COMMAND ${Python_EXECUTABLE} -B ${bindings}/generate_ffi.py ${PROJECT_SOURCE_DIR}/include ${stage}/_ffi.py
  DEPENDS ${bindings}/generate_ffi.py ${bindings}/headers.py ${headers}
  COMMENT "Generating the cffi declarations")

add_custom_command(
  OUTPUT ${library}
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:pskh> ${library}.new
  # A new file, so that a Python that has the old one mapped runs on.
  COMMAND ${CMAKE_COMMAND} -E rename ${library}.new ${library}
  DEPENDS pskh
  COMMENT "Copying the library into the Python package")

add_library(pskh_relay SHARED relay.c) # Zig cannot link a MODULE for macOS
# The generator expression keeps a folder for each configuration out of the path.
set_target_properties(pskh_relay PROPERTIES OUTPUT_NAME relay LIBRARY_OUTPUT_DIRECTORY $<1:${stage}>
                                            RUNTIME_OUTPUT_DIRECTORY $<1:${stage}> C_VISIBILITY_PRESET default)
# The interpreter supplies Python's functions. Windows must be told their library, and macOS that there is none.
if(WIN32)
  add_custom_command(
    OUTPUT libpython3.a
    COMMAND ${CMAKE_DLLTOOL} --input-def ${CMAKE_CURRENT_SOURCE_DIR}/python3.def --output-lib libpython3.a
    DEPENDS python3.def)
  target_sources(pskh_relay PRIVATE libpython3.a)
  target_link_libraries(pskh_relay PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/libpython3.a)
elseif(APPLE)
  target_link_options(pskh_relay PRIVATE LINKER:-undefined,dynamic_lookup)
endif()

add_custom_target(pskh_python ALL DEPENDS ${stage}/_ffi.py ${library} pskh_relay)

if(SKBUILD)
  install(FILES ${stage}/_ffi.py ${library} $<TARGET_FILE:pskh_relay> DESTINATION pskh COMPONENT python)
  if(PSKH_BUNDLE)
    install(DIRECTORY ${bundled_licenses} DESTINATION ${SKBUILD_METADATA_DIR} COMPONENT python)
  endif()
else()
  file(GLOB modules CONFIGURE_DEPENDS pskh/[a-z]* pskh/_[a-z]* pskh/__*.py)
  foreach(module IN LISTS modules)
    get_filename_component(name ${module} NAME)
    file(CREATE_LINK ${module} ${stage}/${name} SYMBOLIC)
  endforeach()
endif()
