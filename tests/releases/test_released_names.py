"""Every name, argument, flag and field of an earlier release still works, and the loss of one is noticed."""

import pytest

import pskh
from project import BUILD, run_julia
from releases import command_fields, command_flags, outputs, python_names, record, stored

pytestmark = pytest.mark.releases


@pytest.fixture
def samples():
    return stored.folder_of("1.0")


def broken_in_python(samples):
    return list(python_names.broken(stored.read(samples / "python.json"), python_names.describe()))


def test_python_keeps_its_names_and_arguments(samples):
    assert broken_in_python(samples) == []


@pytest.mark.parametrize(
    ("owner", "name"),
    [(pskh, "slerp"), (pskh.plot, "ccdf"), (pskh.Modulator, "t2"), (pskh.Constellation, "d_min")],
)
def test_a_lost_python_name_is_noticed(samples, monkeypatch, owner, name):
    monkeypatch.delattr(owner, name)
    (complaint,) = broken_in_python(samples)
    assert complaint.endswith(f"{name} is gone")


@pytest.mark.parametrize(
    ("changed", "complaints"),
    [
        (lambda self, width, spacing=None, more=0, *, others=1: 0, []),
        (lambda self, width: 0, ["has lost the argument spacing"]),
        (lambda self, width, *, spacing=None: 0, ["has moved the argument spacing"]),
        (lambda self, width, more=0, spacing=None: 0, ["has moved the argument spacing"]),
        (lambda self, width, /, spacing=None: 0, ["has moved the argument width"]),
        (lambda self, width, spacing=1: 0, ["has changed the default of spacing"]),
        (lambda self, width, spacing=None, *, more: 0, ["needs the new argument more"]),
    ],
)
def test_python_arguments_may_only_be_added(samples, monkeypatch, changed, complaints):
    monkeypatch.setattr(pskh.Spectrum, "leakage_db", changed)
    assert broken_in_python(samples) == [f"Spectrum.leakage_db {words}" for words in complaints]


def test_a_tuple_that_grows_is_noticed(samples, monkeypatch):
    monkeypatch.setattr(pskh.InformationRate, "_fields", (*pskh.InformationRate._fields, "more"))
    assert broken_in_python(samples) == ["InformationRate has changed its fields"]


def broken_flags(samples, parser):
    return list(command_flags.broken(stored.read(samples / "flags.json"), command_flags.describe(parser)))


def test_the_command_keeps_its_flags(samples):
    assert broken_flags(samples, command_flags.parser()) == []


def test_a_lost_flag_or_choice_is_noticed(samples):
    parser = command_flags.parser()
    simulate = parser._subparsers._group_actions[0].choices["simulate"]
    simulate._remove_action(simulate._option_string_actions["--waveform"])
    simulate._option_string_actions["--estimator"].choices = ["ls"]
    assert broken_flags(samples, parser) == [
        "simulate --waveform is gone",
        "simulate --estimator has lost the choice mmse",
    ]


def test_the_stored_lines_use_every_flag(samples):
    lines = [line.split() for line in stored.read(samples / "fields.json")]
    used = {f"{words[0]} {word}" for words in lines for word in words}
    unused = {flag.split()[1] for flag in stored.read(samples / "flags.json").keys() - used}
    # The release's own tests run a cluster and read CSV.
    others = {"--scheduler", "--csv", "--json", "--help", "-h", "--version", "-o", "CONSTELLATION"}
    assert unused <= others


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command_fields.write_inputs(tmp_path)


def broken_fields(line, entry):
    return list(outputs.broken(entry["fields"], command_fields.fields(line), values=entry["repeatable"]))


@stored.each_entry("fields.json")
def test_the_command_keeps_its_fields(folder, name, entry, inputs):
    assert broken_fields(name, entry) == []


def test_a_lost_or_changed_field_is_noticed(samples, inputs, monkeypatch):
    def as_dict(rates, whole=pskh.ErrorRates.as_dict):
        return {name: value for name, value in whole(rates).items() if name != "ber_low"} | {"frames": 7}

    monkeypatch.setattr(pskh.ErrorRates, "as_dict", as_dict)
    lines = stored.read(samples / "fields.json")
    line = next(line for line in lines if line.endswith("--matrices h.npy"))
    assert broken_fields(line, lines[line]) == ["0/ber_low is gone", "0/frames was 100 and is 7"]


@pytest.mark.julia
def test_julia_keeps_its_names_and_a_lost_one_is_noticed(samples, tmp_path):
    # Starting Julia is slow, so one run also gets claims of a name, a keyword and a field that are not there.
    lost = [
        "hasmethod(PSKH.lost, Tuple{Any})",
        "hasmethod(PSKH.pm, Tuple{Any, Any}, (:lost,))",
        "fieldname(PSKH.C.pskh_error_rates, 3) === :lost",
    ]
    claims = (samples / "julia.txt").read_text("utf-8").splitlines()
    (tmp_path / "claims.txt").write_text("\n".join(claims + lost), "utf-8")
    library = BUILD / "lib" / "libpskh.so"
    assert run_julia(record.JULIA_NAMES, tmp_path / "claims.txt", PSKH_LIBRARY=library).splitlines() == lost
