# Finds the libraries that libpskh links. It is installed too, for users of the static library.
#
#   pskh::dependencies           a target with all of them
#   PskhDependencies_LINK_FLAGS  the same as -l flags, for pskh.pc
#   PskhDependencies_FOLDERS     their folders, other than the system's
#
# PSKH_<NAME>_LIBRARY and PSKH_<NAME>_INCLUDE_DIR override the search. With PSKH_BUNDLE, only BLAS and LAPACK are
# needed.

set(_pskh_required)
set(_pskh_includes)
set(_pskh_libraries)
set(PskhDependencies_LINK_FLAGS)
set(PskhDependencies_FOLDERS)

macro(_pskh_find name header libraries)
  find_path(PSKH_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN})
  find_library(PSKH_${name}_LIBRARY NAMES ${libraries})
  mark_as_advanced(PSKH_${name}_INCLUDE_DIR PSKH_${name}_LIBRARY)
  list(APPEND _pskh_required PSKH_${name}_LIBRARY PSKH_${name}_INCLUDE_DIR)
  list(APPEND _pskh_includes ${PSKH_${name}_INCLUDE_DIR})
  list(APPEND _pskh_libraries ${PSKH_${name}_LIBRARY})

  get_filename_component(_pskh_folder "${PSKH_${name}_LIBRARY}" DIRECTORY)
  if(NOT _pskh_folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    string(APPEND PskhDependencies_LINK_FLAGS "-L${_pskh_folder} ")
    list(APPEND PskhDependencies_FOLDERS ${_pskh_folder})
  endif()
  get_filename_component(_pskh_file "${PSKH_${name}_LIBRARY}" NAME_WE)
  string(REGEX REPLACE "^(lib)?(.+)" "-l\\2 " _pskh_flag "${_pskh_file}")
  string(APPEND PskhDependencies_LINK_FLAGS "${_pskh_flag}")
endmacro()

# Most builds of OpenBLAS include LAPACKE. PyPI's scipy-openblas32 is one, and gives all its names a prefix.
_pskh_find(OPENBLAS cblas.h "openblas;scipy_openblas" openblas)
if(PSKH_OPENBLAS_LIBRARY MATCHES "scipy_openblas[^/]*$")
  set(_pskh_definitions SCIPY_OPENBLAS)
else()
  set(_pskh_definitions)
  _pskh_find(LAPACKE lapacke.h "lapacke;openblas" lapacke openblas)
endif()
if(NOT PSKH_BUNDLE)
  _pskh_find(LBFGS lbfgs.h lbfgs)
endif()
string(APPEND PskhDependencies_LINK_FLAGS "-lm -pthread")
find_package(Threads QUIET)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(
  PskhDependencies
  REQUIRED_VARS ${_pskh_required} Threads_FOUND
  REASON_FAILURE_MESSAGE "On Debian, install liblapacke-dev libopenblas-dev liblbfgs-dev. \
-DPSKH_BUNDLE=ON downloads the last one instead.")

if(PskhDependencies_FOUND AND NOT TARGET pskh::dependencies)
  add_library(pskh::dependencies INTERFACE IMPORTED)
  target_include_directories(pskh::dependencies INTERFACE ${_pskh_includes})
  target_compile_definitions(pskh::dependencies INTERFACE ${_pskh_definitions})
  target_link_libraries(pskh::dependencies INTERFACE ${_pskh_libraries} m Threads::Threads)
endif()
