# The small dependencies as sources, for systems that have no packages of them. It sets bundled_sources,
# bundled_includes, and bundled_licenses, which is a folder.
include(${CMAKE_CURRENT_LIST_DIR}/Download.cmake)

download(lbfgs libl/liblbfgs/liblbfgs_1.10.orig.tar.gz
         e2a4085a8568e84268bcf0a40a5319f6591eefb30574c71f7ff4723ba35930f7)
download(random123 libr/librandom123/librandom123_1.14.0+dfsg.orig.tar.xz
         0ed9bf1de7732303f35529ff9b42b0ab84e1fbeaad8ba97768440d8e2b109e87)

set(bundled_sources ${lbfgs_SOURCE_DIR}/lib/lbfgs.c)
set(bundled_includes ${lbfgs_SOURCE_DIR}/include)
set(Random123_INCLUDE_DIR ${random123_SOURCE_DIR}/include)
find_package(Random123 REQUIRED)

set(bundled_licenses ${PROJECT_BINARY_DIR}/licenses)
file(MAKE_DIRECTORY ${bundled_licenses})
file(COPY_FILE ${lbfgs_SOURCE_DIR}/COPYING ${bundled_licenses}/libLBFGS.txt)
file(COPY_FILE ${random123_SOURCE_DIR}/LICENSE ${bundled_licenses}/Random123.txt)
