"""The C ABI only grows: by functions, by enumerators, and by fields at the end of a struct with a size."""

from xml.etree import ElementTree

import pytest

from install import abi
from project import BUILD, run

pytestmark = pytest.mark.releases

RATES = ".//class-decl[@name='pskh_error_rates']"


@pytest.fixture(scope="module")
def dump(tmp_path_factory):
    path = tmp_path_factory.mktemp("abi") / "present.abi"
    abi.dump(BUILD / "lib" / "libpskh.so", path)
    return path


@pytest.fixture
def present(dump):
    return ElementTree.parse(dump).getroot()


def drop_allowed_growth(present, earlier):
    """abidiff's own suppressions would also hide any other change of the same type."""
    for struct in present.iterfind(".//class-decl/data-member[1]/var-decl[@name='size']/../.."):
        released = earlier.find(f".//class-decl[@name='{struct.get('name')}']")
        if released is not None:
            size = int(released.get("size-in-bits"))
            struct[:] = [field for field in struct if int(field.get("layout-offset-in-bits")) < size]
            struct.set("size-in-bits", str(min(size, int(struct.get("size-in-bits")))))
    enumerators = {node.get("name") for node in earlier.iter("enumerator")}
    for enum in present.iter("enum-decl"):
        enum[:] = [node for node in enum if node.tag != "enumerator" or node.get("name") in enumerators]


def compare(samples, present, folder):
    drop_allowed_growth(present, ElementTree.parse(samples / "libpskh.abi"))
    (folder / "trimmed.abi").write_text(ElementTree.tostring(present, encoding="unicode"))
    run(*abi.ABIDIFF, "--no-added-syms", samples / "libpskh.abi", folder / "trimmed.abi")


def test_the_abi_has_only_grown(samples, present, tmp_path):
    assert present.find(f"{RATES}/data-member") is not None, "the library has no debug information"
    compare(samples, present, tmp_path)


def append_field(corpus):
    for struct in corpus.iterfind(RATES):
        size = int(struct.get("size-in-bits"))
        field = ElementTree.SubElement(struct, "data-member", {"layout-offset-in-bits": str(size)})
        ElementTree.SubElement(field, "var-decl", struct[0][0].attrib | {"name": "appended"})
        struct.set("size-in-bits", str(size + 64))


def test_a_field_may_be_appended(samples, present, tmp_path):
    append_field(present)
    compare(samples, present, tmp_path)


@pytest.mark.parametrize(
    ("path", "attribute", "value", "complaint"),
    [
        (f"{RATES}/data-member/var-decl[@name='ber']", "name", "renamed", "renamed"),
        (f"{RATES}/data-member/var-decl[@name='ber']/..", "layout-offset-in-bits", "8", "offset changed"),
        (".//enumerator[@name='PSKH_ERROR_IO']", "value", "99", "PSKH_ERROR_IO"),
        (".//enumerator[@name='PSKH_ERROR_IO']", "name", "PSKH_ERROR_FILE", "PSKH_ERROR_IO"),
    ],
)
def test_growth_hides_no_other_change(samples, present, tmp_path, path, attribute, value, complaint):
    append_field(present)
    for node in present.iterfind(path):
        node.set(attribute, value)
    with pytest.raises(AssertionError, match=complaint):
        compare(samples, present, tmp_path)


def test_a_lost_function_is_noticed(samples, present, tmp_path):
    for parent in present.iter():
        parent[:] = [node for node in parent if node.get("name") != "pskh_slerp"]
    with pytest.raises(AssertionError, match="1 Removed"):
        compare(samples, present, tmp_path)
