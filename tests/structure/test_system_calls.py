"""Only lib/core/system and core/file.c call the system. The rest is ISO C, and so builds anywhere."""

import re

from dependencies import LIBRARY, c_files

ISO_C = {
    "complex",
    "float",
    "inttypes",
    "limits",
    "math",
    "stdarg",
    "stdatomic",
    "stdbool",
    "stddef",
    "stdint",
}
ISO_C |= {"stdio", "stdlib", "string"}
OTHERS = {"Random123/philox", "arm_neon", "cblas", "immintrin", "lapacke", "lbfgs"}
# Those headers declare these too. Windows lacks them, reads their paths in another encoding, or cannot give
# their memory to deallocate().
UNPORTABLE = (
    r"\b(fopen|remove|rename|tmpfile|free|malloc|calloc|realloc|aligned_alloc|strn?dup|stpcpy|strtod)\("
)


def portable_files():
    names = [name for name in c_files("*.[ch]") if not name.startswith(("core/system/", "core/file.c"))]
    assert len(names) > 100
    for name in names:
        yield name, re.sub(r"(?s)/\*.*?\*/", "", (LIBRARY / name).read_text("utf-8"))


def test_no_other_file_includes_a_header_of_the_system():
    for name, text in portable_files():
        assert set(re.findall(r"#include <(?!pskh/)(.*)\.h>", text)) <= ISO_C | OTHERS, name


def test_no_other_file_opens_files_or_takes_memory_by_itself():
    assert {name: calls for name, text in portable_files() if (calls := re.findall(UNPORTABLE, text))} == {}
