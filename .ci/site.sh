# shellcheck shell=bash
# Part of ./dev: builds the manual and the references as one site, in build/site.

SITE_TOOLS=$BUILD/site-tools

# Sphinx gets a folder of its own, because other checks use the virtual environment at the same time.
install_site_tools() {
    ! cmp -s docs/requirements.txt "$SITE_TOOLS/installed.txt" || return 0
    rm -rf "$SITE_TOOLS"
    "$VENV/bin/pip" install --quiet --no-compile --disable-pip-version-check --target "$SITE_TOOLS" \
        --requirement docs/requirements.txt
    cp docs/requirements.txt "$SITE_TOOLS/installed.txt"
}

# Needs the Python package on PYTHONPATH. Any warning of Doxygen or Sphinx, such as a broken link, fails it.
build_site() {
    local source=$BUILD/site-source
    install_site_tools
    # Sphinx checks the links of changed pages only, so every build starts afresh.
    rm -rf "$source" "$BUILD/site"
    mkdir -p "$source"
    PSKH_DOXYGEN_XML=$source/doxygen doxygen docs/Doxyfile
    "$VENV/bin/python" docs/site/pages.py "$source"
    PYTHONPATH=$SITE_TOOLS:$PYTHONPATH "$VENV/bin/python" -m sphinx --quiet --fail-on-warning \
        --conf-dir docs/site --doctree-dir "$source/.doctrees" --define breathe_projects.pskh="$source/doxygen" \
        "$source" "$BUILD/site"
}
