"""Several results in one plot, from Python and from the command."""

import json
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import pskh
from project import ROOT

RELEASES = ROOT / "tests" / "releases"
SHORT = "simulate catalog:2x16 --ebn0 0,4 --frames 6"


def save(command, name, options="", line=SHORT):
    Path(name).write_text(command.out(f"{line} {options} --{Path(name).suffix[1:]}"), encoding="utf-8")
    return name


def drawn(*results, **settings):
    return pskh.plot.results(results, Figure().subplots(), **settings)


def labels(ax):
    return [text.get_text().replace("\n", " ") for text in ax.get_legend().get_texts()]


def numbers(ax):
    """Gives all points, ends of bars and bounds."""
    return np.concatenate([line.get_xydata() for line in ax.lines]).astype(float)


def texts(path):
    return Path(path).read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def svg_keeps_its_text():
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        yield


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--layers 2",
        "--layers 9",
        "--detector list",
        "--detector ep",
        "--detector va --span 2",
        "--modulator sinc2",
        "--delays 0,1",
        "--carrier-offset 0.01",
        "--modulator si --reduce-peaks",
        "--channel rayleigh --rx 3 --importance-sampling",
        "--code ldpc:40/80 --words 2",
        "--matrices h.npy --frames 8",
        "--pilots 4",
    ],
)
def test_json_csv_and_checkpoint_give_the_same_points_bars_and_bounds(command, random, options):
    np.save("h.npy", random.normal(size=(4, 2, 2)))
    options += " --ebn0 0,4,60 --checkpoint a.ckpt"
    files = save(command, "a.json", options), save(command, "a.csv", options), "a.ckpt"
    rows = json.loads(texts("a.json"))
    for rate, against in (("bler" if "code" in options else "ser", "ebn0_db"), ("ber", "snr_db")):
        first, *others = (numbers(drawn(file, rate=rate, against=against)) for file in files)
        assert_allclose(first[0], [rows[0][against], rows[0][rate]])
        for other in others:
            assert_allclose(other, first, atol=1e-9)


@pytest.mark.parametrize("release", ["1.0", "1.1"])
def test_the_checkpoints_of_a_release_give_the_rates_that_it_saved(release):
    stored = json.loads(texts(RELEASES / release / "checkpoints.json"))
    assert len(stored) > 10
    for name, entry in stored.items():
        newest = max((RELEASES / release / "checkpoints").glob(f"{name}.txt*"))
        point = [entry["ebn0_db"], entry["saved"]["ser"]]
        assert_allclose(numbers(drawn(newest, rate="ser"))[0], point, err_msg=name)


def test_a_checkpoint_with_a_successor_gets_a_warning():
    with pytest.warns(RuntimeWarning, match=r"outdated.*corrected\.txt\.corrected"):
        drawn(RELEASES / "1.1" / "checkpoints" / "corrected.txt")


def test_a_result_of_release_1_1_gets_its_snr_from_its_settings(command):
    rows = [{"description": {}}, {"description": {}}]
    for path, value in json.loads(texts(RELEASES / "1.1" / "command_checkpoint.json"))["unbroken"].items():
        index, *inner, name = path.split("/")
        (rows[int(index)]["description"] if inner else rows[int(index)])[name] = value
    Path("old.json").write_text(json.dumps(rows))
    ax = drawn("old.json", against="snr_db")
    assert_allclose(numbers(ax)[:2], [[row["ebn0_db"] + 10 * np.log10(4 / 2), row["ser"]] for row in rows])
    assert ax.get_title() == "catalog:2x16, RRC (roll-off 0.25), Rayleigh (2 rx), ML detector"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--modulator si", ["RRC, ML detector", "SI, list detector"]),
        ("--channel rayleigh", ["AWGN", "Rayleigh"]),
        ("--evm -25", ["no peak reducer", "peak reducer (EVM -25 dB)"]),
        ("--code ldpc:40/80", ["no code", "LDPC code (k=40, n=80)"]),
        ("--layers 2", ["catalog:2x16", "2 layers of catalog:2x16"]),
        ("--span 9", ["RRC (span=16)", "RRC (span=9)"]),
        ("--seed 2", ["seed 1", "seed 2"]),
        ("--ebn0 8", ["a.json", "b.csv"]),
    ],
)
def test_the_legend_names_what_differs(command, options, expected):
    assert labels(drawn(save(command, "a.json"), save(command, "b.csv", options)))[:2] == expected


def test_the_title_names_what_is_shared_and_a_checkpoint_borrows_the_name_of_its_points(command):
    command.out(f"{SHORT} --modulator si --checkpoint si.ckpt")
    assert drawn("si.ckpt", save(command, "a.json")).get_title() == "catalog:2x16, AWGN"


def test_other_points_under_one_name_are_told_apart(command):
    for seed in (1, 2):
        pskh.Constellation.kmc(2, 4, seed).save("own.pskh")
        save(command, f"{seed}.json", line="simulate own.pskh --ebn0 0 --frames 6")
    marks = [json.loads(texts(f"{seed}.json"))[0]["fingerprint"][:6] for seed in (1, 2)]
    assert labels(drawn("1.json", "2.json")) == [f"own.pskh (2x4) #{mark}" for mark in marks]


def test_the_axes_suit_the_results(command):
    coded = save(command, "coded.json", "--code ldpc:40/80")
    by_snr = save(command, "snr.json", line="simulate catalog:2x16 --snr 3 --frames 6")
    assert drawn(coded).get_ylabel() == "block error rate"
    assert (drawn(by_snr).get_xlabel(), drawn(by_snr).get_ylabel()) == ("SNR (dB)", "symbol error rate")
    both = drawn(coded, by_snr)
    assert (both.get_xlabel(), both.get_ylabel()) == ("$E_b/N_0$ (dB)", "bit error rate")


@pytest.mark.parametrize("name", ["a.json", "a.csv"])
def test_a_search_is_a_point_with_the_interval_of_its_level(command, name):
    line = "simulate papsk:1x4 --ser 0.1 --precision 0.4"
    record = command.json(line)
    expected = [[record[field], 0.1] for field in ("ebn0_db", "ebn0_low_db", "ebn0_high_db")]
    assert_allclose(numbers(drawn(save(command, name, line=line))), expected)


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_runs_that_were_appended_to_one_file_are_curves_of_their_own(command, kind):
    Path("all").write_text("".join(command.out(f"{SHORT} {more} --{kind}") for more in ("", "--pilots 4")))
    assert labels(drawn("all")) == ["no estimator", "LS estimator (4 pilots)"]


def test_sweeps_need_no_file(si):
    sweeps = [pskh.Simulation(si, pskh.Channel.rayleigh(2, rx), frames=6).sweep([0, 4]) for rx in (2, 3)]
    ax = drawn(*sweeps)
    assert labels(ax) == ["Rayleigh (2 rx)", "Rayleigh (3 rx)"]
    assert_allclose(numbers(ax)[:2], [[rates.ebn0_db, rates.ser] for rates in sweeps[0]])
    with pytest.raises(pskh.ArgumentError, match="list of files or of sweeps"):
        drawn(*sweeps[0])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_spreadsheet_may_have_saved_some_of_the_columns(tmp_path, encoding):
    lines = "My link;;;", "EBN0_DB;ser;ser_low;ser_high", "2,5;1,00E-02;0,005;0,02", ";;;"
    (tmp_path / "a.csv").write_bytes("\r\n".join(lines).encode(encoding))
    assert_allclose(numbers(drawn(tmp_path / "a.csv")), [[2.5, 0.01], [2.5, 0.005], [2.5, 0.02]])


def test_a_long_legend_stays_in_the_picture():
    ax = Figure(layout="constrained").subplots()
    pskh.plot.results(sorted((RELEASES / "1.1" / "checkpoints").glob("*.txt"))[-8:], ax)
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert len(set(labels(ax))) == 8
    assert 0 <= legend.y0 < legend.y1 < ax.get_window_extent().y0


def test_the_words_of_users_stay_text(command):
    words = r"$\x$ and $5", "_first", r"\$ $b$"
    files = save(command, "a.json"), save(command, "b.csv")
    command.out("plot -o a.svg", *files, "--title", words[0], "--label", words[1], "--label", words[2])
    assert [word for word in words if f"{word}</text>" not in texts("a.svg")] == []


@pytest.mark.parametrize(
    ("line", "title"),
    [
        (f"{SHORT} --pilots 4", "catalog:2x16, RRC (roll-off 0.25), AWGN, ML detector, LS estimator (4"),
        (
            "measure qam:1x4 --symbols 512 --evm -20",
            "qam:1x4, RRC (roll-off 0.25), peak reducer (EVM -20 dB)<",
        ),
        ("capacity qam:1x4 --layers 2 --esn0 0 --samples 100", "2 layers of qam:1x4, AWGN<"),
    ],
)
def test_the_plots_of_other_subcommands_name_their_link(command, line, title):
    command.out(f"{line} --plot a.svg")
    assert title in texts("a.svg")


@pytest.mark.parametrize(
    ("options", "change", "cause"),
    [
        ("--json", lambda text: "", "it is empty"),
        ("--json", lambda text: text[:300], "cut off or damaged"),
        ("--json", lambda text: "[]", "no rows"),
        ("--json", lambda text: "[1, 2]", "no result of pskh simulate"),
        ("--json", lambda text: '{"bits": 4}', "no error rates"),
        ("--json", lambda text: text.replace('"ser_low"', '"low"'), 'lacks the field "ser_low"'),
        ("--json", lambda text: text.replace('"ebn0_db": 4.0', '"ebn0_db": NaN'), '"ebn0_db" is nan'),
        ("--json", lambda text: text.replace('"ser": 0.', '"ser": 1.'), "outside its interval"),
        ("--csv", lambda text: text[:-60], "line 3 is cut off"),
        ("--csv", lambda text: "a,b\n1,2\n", "column ebn0_db"),
        ("", lambda text: text, "--json or --csv"),
        ("--checkpoint c", lambda _: texts("c")[:-40], "does not end with its checksum"),
        ("--checkpoint c", lambda _: texts("c").replace("seed 1", "seed 2"), "checksum does not match"),
        ("--checkpoint c", lambda _: texts("c").replace("checkpoint 2", "checkpoint 3"), "has format 3"),
        ("--checkpoint c --frames 1", lambda _: texts("c"), "two frames or more"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(command, options, change, cause):
    Path("bad").write_text(change(command.out(f"{SHORT} {options}")))
    message = command.error("plot", save(command, "good.json"), "bad", "-o", "a.png")
    assert message.startswith("pskh: cannot plot bad: ")
    assert cause in message
    assert not Path("a.png").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("absent.json -o a.png", "cannot read absent.json"),
        ("--rate bler -o a.png", "a.svg: it has no BLER, only the SER and BER"),
        ("--label a --label b -o a.png", "one label for each"),
        ("-o a.svg", "also an input"),
        ("-o a.gif", ".png, .svg or .pdf"),
    ],
)
def test_a_mismatch_gets_one_line(command, options, cause):
    Path(save(command, "a.json")).rename("a.svg")
    assert cause in command.error(f"plot a.svg {options}")
