# Stages the Python package in BUILD/python, where it can be imported as it stands: links to its
# sources, the cffi declarations, a copy of the library, and the relay. A wheel takes the last three from there.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)

set(stage ${PROJECT_BINARY_DIR}/python/pskh)
set(bindings ${PROJECT_SOURCE_DIR}/lib/bindings)
file(MAKE_DIRECTORY ${stage})

file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/pskh/*.h)
add_custom_command(
  OUTPUT ${stage}/_ffi.py
  COMMAND ${Python_EXECUTABLE} -B ${bindings}/generate_ffi.py ${PROJECT_SOURCE_DIR}/include ${stage}/_ffi.py
  DEPENDS ${bindings}/generate_ffi.py ${bindings}/headers.py ${headers}
  COMMENT "Generating the cffi declarations")

add_custom_command(
  OUTPUT ${stage}/libpskh.so
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:pskh> ${stage}/libpskh.so.new
  # A new file, so that a Python that has the old one mapped runs on.
  COMMAND ${CMAKE_COMMAND} -E rename ${stage}/libpskh.so.new ${stage}/libpskh.so
  DEPENDS pskh
  COMMENT "Copying the library into the Python package")

add_library(pskh_relay MODULE relay.c)
# The generator expression keeps a folder for each configuration out of the path.
set_target_properties(pskh_relay PROPERTIES OUTPUT_NAME relay LIBRARY_OUTPUT_DIRECTORY $<1:${stage}>
                                            C_VISIBILITY_PRESET default)

add_custom_target(pskh_python ALL DEPENDS ${stage}/_ffi.py ${stage}/libpskh.so pskh_relay)

if(SKBUILD)
  install(FILES ${stage}/_ffi.py ${stage}/libpskh.so $<TARGET_FILE:pskh_relay> DESTINATION pskh COMPONENT python)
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
