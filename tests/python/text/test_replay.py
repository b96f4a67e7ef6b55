"""`pskh simulate --snr`, `--max-log` and `--replay`."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest

import pskh

SHORT = "simulate papsk:2x16 --frames 6"


def timeless(result):
    return [row | {"seconds": 0} for row in (result if isinstance(result, list) else [result])]


def stored(command, line, name="result.json"):
    result = command.json(line)
    Path(name).write_text(json.dumps(result))
    return result


def test_rows_have_the_snr_that_was_asked_for_and_its_error_rate(command):
    rows = command.json("simulate papsk:1x4 --snr -2,0.1,7 --frames 400")
    assert [row["snr_db"] for row in rows] == [-2, 0.1, 7]
    for row in rows:
        assert row["ebn0_db"] == pytest.approx(row["snr_db"] - 10 * math.log10(2))
        assert row["ber"] == pytest.approx(math.erfc(math.sqrt(10 ** (row["snr_db"] / 10) / 2)) / 2, rel=0.1)
    assert command.csv(f"{SHORT} --snr 10")[0]["snr_db"] == "10.0"
    header, row = command.out(f"{SHORT} --snr 10").splitlines()[1:]
    assert dict(zip(header.split(), row.split(), strict=True))["snr_db"] == "10"
    assert "--ebn0" in command.error(f"{SHORT} --snr 1 --ebn0 1")
    assert "snr" in command.error(f"{SHORT} --snr 1,900")


@pytest.mark.parametrize("axis", ["snr", "ebn0"])
def test_the_plot_has_the_axis_that_was_asked_for(command, axis):
    stored(command, f"{SHORT} --{axis} 0,3")
    command.out("simulate --replay result.json --plot rates.svg")
    assert ("SNR (dB)" in Path("rates.svg").read_text()) == (axis == "snr")


def test_max_log_needs_a_code_and_reaches_the_link(command):
    assert command.json(f"{SHORT} --ebn0 0 --code ldpc:40/80 --max-log")[0]["description"]["max_log"] == "1"
    assert "--max-log needs --code" in command.error(f"{SHORT} --max-log")


@pytest.mark.parametrize(
    "line",
    [
        "points.npy --pulse taps.npy --samples-per-symbol 2 --channel rician --k-factor 2 "
        "--line-of-sight sight.npy --pilots 6 --ebn0 6,0 --seed 18446744073709551615 --precision 0.5",
        "papsk:2x16 --profile tdl-e --delay-spread 0.1 --carrier-offset 0.01 --snr 3.3 --frames 3 --evm -25",
        "papsk:1x4 --ser 0.05 --arrangement per_antenna --seed 4",
        "papsk:1x4 --code ldpc:20/40 --bler 0.3 --precision 0.4 --max-log",
    ],
    ids=["files", "snr", "ser", "bler"],
)
def test_a_result_alone_repeats_its_run(command, random, line):
    inputs = {"points": random.normal(size=(8, 2)) + 1j * random.normal(size=(8, 2))}
    inputs |= {"taps": np.hanning(6), "sight": np.eye(2) + 0.1j}
    for name, values in inputs.items():
        np.save(name, values)
    result = stored(command, f"simulate {line}")
    for name in inputs:
        Path(f"{name}.npy").unlink()
    assert timeless(command.json("simulate --replay result.json --threads 2")) == timeless(result)
    row = timeless(result)[0]
    assert pskh.Link.parse(row["link"]).text() == row["link"]
    assert math.isfinite(row["snr_db"])
    assert pskh.Simulation.parse(row["link"] + row["run"]).description == row["description"]


@pytest.mark.parametrize(
    "options", ["--matrices data/own.npz:matrices --rx 3 --hold 9", "--paths data/own.npz --symbol-rate 2e6"]
)
def test_a_file_of_the_channel_is_found_and_checked(command, random, options):
    def save(path):
        np.savez(path, matrices=random.normal(size=(2, 3, 2)) + 0j, delays=[0, 1e-6])

    Path("data").mkdir()
    save("data/own.npz")
    result = timeless(stored(command, f"{SHORT} --ebn0 3 {options}"))
    assert timeless(command.json("simulate --replay result.json")) == result
    Path("data").rename("moved")
    assert "it needs data/own.npz" in command.error("simulate --replay result.json")
    shutil.copy("result.json", "moved")
    Path("data").mkdir()
    save("data/own.npz")
    assert timeless(command.json("simulate --replay moved/result.json")) == result
    message = command.error("simulate --replay result.json")
    assert "data/own.npz" in message
    assert "fingerprint" in message
    assert "also an input" in command.error("simulate --replay moved/result.json --checkpoint moved/own.npz")


def test_a_replay_takes_no_option_of_the_run(command):
    stored(command, f"{SHORT} --ebn0 3 --seed 5")
    for option in "--seed 1", "--ebn0 0:2:8", "--rolloff 0", "--waveform", "--rx 2":
        assert option.split()[0] in command.error(f"simulate --replay result.json {option}")
    assert "leave out the constellation" in command.error("simulate pm:2x4 --replay result.json")
    assert "also an input" in command.error("simulate --replay result.json --checkpoint result.json")
    assert "CONSTELLATION" in command.error("simulate --ebn0 3")


def test_a_replay_shares_the_checkpoint_of_its_run(command):
    result = stored(command, f"{SHORT} --snr 3 --checkpoint counts")
    (row,) = command.json("simulate --replay result.json --checkpoint counts")
    assert row["seconds"] == pytest.approx(result[0]["seconds"], rel=1e-5)


def test_a_result_that_a_tool_saved_again_gives_the_same(command):
    rows = stored(command, f"{SHORT} --snr 3,4")
    rounded = [row | {"ebn0_db": round(row["ebn0_db"], 3), "snr_db": int(row["snr_db"])} for row in rows]
    for encoding in "utf-8-sig", "utf-16":
        text = json.dumps(rounded, sort_keys=True, indent="\t").replace("\\n", "\\r\\n")
        Path("result.json").write_text(text, encoding, newline="\r\n")
        assert timeless(command.json("simulate --replay result.json")) == timeless(rows)
    Path("result.json").write_text(json.dumps(rows[1]))
    assert timeless(command.json("simulate --replay result.json")) == timeless(rows[1])


def test_a_bad_result_gets_one_line(command):
    (row,) = stored(command, f"{SHORT} --ebn0 3")
    older = {name: value for name, value in row.items() if name not in ("link", "run")}
    cases = {
        json.dumps([row])[:-9]: "cut off",
        "[" * 100000: "cut off",
        "[]": "no result",
        '{"a": 1}': "no result",
        json.dumps([older]): "older release",
        json.dumps([row, row | {"run": ""}]): "different runs",
        json.dumps([row | {"link": row["link"].replace("0.25", "0.35")}]): "line 12: the checksum",
        json.dumps([row | {"link": 5}]): '"link"',
        json.dumps([row | {"ebn0_db": "3"}]): '"ebn0_db"',
        json.dumps([row | {"ebn0_db": 10**400}]): "ebn0_db",
    }
    for text, words in cases.items():
        Path("result.json").write_text(text)
        assert words in command.error("simulate --replay result.json")
    assert "missing.json" in command.error("simulate --replay missing.json")


def test_another_description_gets_a_note_and_names_stay_text(command):
    (row,) = stored(command, f"{SHORT} --ebn0 3")
    row["description"] |= {"version": "0.9\x1b[2J", "detector": "ml revision=0"}
    Path("result.json").write_text(json.dumps([row | {"constellation": "=1+1"}]))
    outcome = command("simulate --replay result.json --csv")
    assert outcome.status == 0
    assert '"\'=1+1"' in outcome.out
    assert "revision=0" in outcome.err
    assert "0.9" in outcome.err
    assert "\x1b" not in outcome.err
