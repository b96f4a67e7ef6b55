# download(NAME FILE SHA256) unpacks a release that Debian's archive keeps, and sets NAME_SOURCE_DIR.
# Without a network, FETCHCONTENT_SOURCE_DIR_<NAME> names a folder that holds it already.
include_guard()
include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

function(download name file sha256)
  # The files are checked by their hash, so plain HTTP is safe. There is no folder "unused": it only keeps CMake
  # from running the package's own build.
  FetchContent_Declare(${name} URL http://deb.debian.org/debian/pool/main/${file}
                       http://archive.debian.org/debian/pool/main/${file} URL_HASH SHA256=${sha256} SOURCE_SUBDIR unused)
  FetchContent_MakeAvailable(${name})
  set(${name}_SOURCE_DIR ${${name}_SOURCE_DIR} PARENT_SCOPE)
endfunction()
