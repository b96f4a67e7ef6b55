"""Checkpoints whose counts are outdated, and those that several processes share."""

import multiprocessing
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pskh
from project import ROOT
from pskh import Channel, Constellation, Estimator, Modulator, Simulation
from releases import stored as releases

BPSK = Modulator.rrc(Constellation.papsk(1, 2), samples_per_symbol=4)
QPSK = Modulator.rrc(Constellation.papsk(1, 4), samples_per_symbol=4)
QAM = Modulator.rrc(Constellation.qam(1, 16))
ONES_THEN_HALVES = np.r_[np.ones(500), np.ones(499) / 2][:, None, None]
TURNS = np.array([1, 1j, -1, 0 - 1j])[:, None, None]


def stored(name, folder):
    return shutil.copy(ROOT / "tests" / "data" / f"checkpoint-1-{name}.txt", folder / "run")


@pytest.mark.filterwarnings("error")
def test_a_run_that_release_1_0_stopped_too_soon_goes_on_to_a_whole_pass(tmp_path):
    channel = Channel.sequence(ONES_THEN_HALVES)
    simulation = Simulation(BPSK, channel, checkpoint=stored("sequence", tmp_path))
    start = simulation.resume(0)
    assert (start.frames, start.outdated) == (128, False)
    assert start.sequence_coverage == pytest.approx(128 / 999)
    # Another kernel set than that of the file may round a decision the other way.
    rates, unbroken = simulation.run(0), Simulation(BPSK, channel).run(0)
    assert rates.frames == unbroken.frames == 999
    assert rates.symbol_errors == pytest.approx(unbroken.symbol_errors, abs=1)


def test_a_file_of_format_1_keeps_its_points_when_it_is_saved_as_format_2(tmp_path):
    path = stored("sequence", tmp_path)
    simulation = Simulation(BPSK, Channel.sequence(ONES_THEN_HALVES), checkpoint=path)
    before = simulation.resume(0)
    added = simulation.run(-3)
    assert path.read_text().startswith("pskh-checkpoint 2\n")
    assert before.frames == 128
    assert (simulation.resume(0), simulation.resume(-3)) == (before, added)


FAULTY = {
    "held-waveform": (4, {"modulator": QPSK, "channel": Channel.sequence(TURNS, hold=5), "waveform": True}),
    "mmse": (10, {"modulator": QAM, "channel": Channel.fixed([[35]]), "estimator": Estimator.mmse(QAM, 4)}),
}


@pytest.mark.parametrize("name", FAULTY)
@pytest.mark.parametrize("workers", [False, True])
def test_counts_that_release_1_0_made_under_a_fault_open_and_stay_apart(name, workers, tmp_path):
    ebn0_db, settings = FAULTY[name]
    path = stored(name, tmp_path)
    content = path.read_text()
    simulation, right = Simulation(**settings, checkpoint=path), Simulation(**settings).run(ebn0_db)
    with pytest.warns(RuntimeWarning, match="outdated"):
        old = simulation.resume(ebn0_db)
    assert old.outdated
    assert f" {old.frames} {old.frame_errors} {old.symbol_errors} {old.bit_errors} " in content
    assert old.ser_low > right.ser_high
    for mix in (simulation.save, simulation.next_frames, simulation.run_frames(ebn0_db, 10**6, 1).merge):
        with pytest.raises(pskh.UnsupportedError, match="other settings"):
            mix(old)

    with ThreadPoolExecutor(2) as executor, pytest.warns(RuntimeWarning, match=r"run\.corrected"):
        rates = simulation.sweep(ebn0_db, executor=executor)[0] if workers else simulation.run(ebn0_db)
    assert rates == right == simulation.resume(ebn0_db)
    assert path.read_text() == content
    assert Simulation(**settings, checkpoint=tmp_path / "run.corrected").resume(ebn0_db) == right


def test_a_variance_of_1_still_owns_its_checkpoint(tmp_path):
    settings = FAULTY["mmse"][1]
    path = stored("mmse", tmp_path)
    given = Simulation(**settings | {"estimator": Estimator.mmse(QAM, 4, 1)}, checkpoint=path)
    assert given.resume(10).frames > 0
    assert not given.resume(10).outdated
    given.run(0)
    with pytest.raises(pskh.FormatError, match="different settings"):
        Simulation(**settings, checkpoint=path).run(10)


@pytest.mark.posix
def test_a_checkpoint_cannot_be_a_descriptor(tmp_path):
    path = stored("sequence", tmp_path)
    content = path.read_text()
    with path.open("r+") as file, pytest.raises(pskh.FileError, match="descriptor"):
        Simulation(BPSK, Channel.sequence(ONES_THEN_HALVES), checkpoint=f"/dev/fd/{file.fileno()}").run(0)
    assert path.read_text() == content


def rewritten(path, old, new):
    """Makes a file the one that another version would have written."""
    body = path.read_text().rpartition("checksum ")[0]
    assert old in body
    body, checksum = body.replace(old, new), 0xCBF29CE484222325
    for byte in body.encode():
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    path.write_text(f"{body}checksum {checksum:016x}\n")
    return path.read_text()


@pytest.mark.filterwarnings("ignore:the counts in")
def test_each_change_of_results_begins_a_further_file(tmp_path):
    simulation = Simulation(QPSK, Channel.awgn(1), frames=20, checkpoint=tmp_path / "run")
    names, contents = ["run", "run.corrected"], []
    for revision, name in enumerate(names, 7):
        last = simulation.run(0)
        contents.append(rewritten(tmp_path / name, "detector ml", f"detector ml revision={revision}"))
        shown = simulation.resume(0)
        assert (shown.outdated, shown.symbol_errors) == (True, last.symbol_errors)
        assert (simulation.resume(1).outdated, simulation.resume(1).frames) == (True, 0)
    assert simulation.run(0) == simulation.resume(0) == last
    assert [(tmp_path / name).read_text() for name in names] == contents
    assert sorted(os.listdir(tmp_path)) == [*names, "run.corrected.corrected"]


CODED = (
    "simulate catalog:2x16 --channel rayleigh --code ldpc:200/400 --reduce-peaks --frames 80 --ebn0 6 "
    "--checkpoint run"
)


def test_the_command_shows_outdated_counts_and_starts_afresh(command):
    shutil.copy(releases.folder_of("1.1") / "checkpoints" / "coded_default_evm.txt", "run")
    outcome = command(CODED)
    assert (outcome.status, outcome.err.count("\n")) == (0, 1)
    assert "in 40 blocks, outdated" in outcome.err
    assert command.json(CODED)[0]["blocks"] == 80


@pytest.mark.parametrize("other", ["--seed 2", "--evm -20", "--arrangement per_antenna", "--base-graph 1"])
def test_an_outdated_file_of_another_link_is_refused(command, other):
    shutil.copy(releases.folder_of("1.1") / "checkpoints" / "coded_default_evm.txt", "run")
    assert "different settings" in command.error(f"{CODED} {other}")
    assert os.listdir() == ["run"]


def test_only_the_points_at_which_the_model_failed_are_outdated(tmp_path):
    path = tmp_path / "run"
    simulation = Simulation(QPSK, Channel.rayleigh(1, doppler=0.02), frames=20, checkpoint=path)
    limit = simulation.description["waveform_above_db"]
    low, high = simulation.sweep([int(limit), int(limit) + 1])
    rewritten(path, f"waveform_above_db {limit}\n", "")
    assert simulation.resume(low.ebn0_db) == low
    simulation.run(0)
    with pytest.warns(RuntimeWarning, match="outdated"):
        assert simulation.resume(high.ebn0_db).outdated
    assert os.listdir(tmp_path) == ["run"]


def save_points(path, values, start):
    simulation = Simulation(BPSK, Channel.awgn(1), frames=1, threads=1, checkpoint=path)
    start.wait()
    for value in values:
        simulation.run(value)


def test_processes_that_share_a_file_lose_no_point(tmp_path):
    other = "link" if os.name == "posix" else "RUN"  # another name of the same file
    if other == "link":
        (tmp_path / "link").symlink_to("run")
    context = multiprocessing.get_context("spawn")
    start = context.Barrier(3)
    processes = [
        context.Process(target=save_points, args=(tmp_path / name, range(first, 90, 3), start))
        for first, name in enumerate(["run", "run", other])
    ]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    assert (tmp_path / "run").read_text().count("\npoint ") == 90
    assert {name.lower() for name in os.listdir(tmp_path)} == {other.lower(), "run"}
