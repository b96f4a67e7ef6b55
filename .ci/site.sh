# shellcheck shell=bash
# Part of ./dev: builds the manual and the references as one site, in build/site.

build_site() {
    PSKH_API_DOCS=$BUILD/site doxygen docs/Doxyfile
}
