"""The constellations, pickles and checkpoints that an earlier release left behind still serve."""

import dataclasses
import pickle
import shutil

import pytest

import pskh
from releases import checkpoints, outputs, pickles, recordings, stored

pytestmark = pytest.mark.releases


@stored.each_entry("constellations.json")
def test_a_constellation_loads_with_its_fingerprint(folder, name, entry):
    loaded = pskh.Constellation.load(folder / "constellations" / name, entry["antennas"])
    assert loaded.fingerprint == entry["fingerprint"]


def test_the_catalogue_keeps_its_entries(samples):
    catalog = stored.read(samples / "catalog.json")
    assert {key: pskh.Constellation.catalog(*map(int, key.split())).fingerprint for key in catalog} == catalog


REVISED_FIELDS = "settings", "description/sampling"
DECODED_FIELDS = "ber", "bit_errors", "settings", "description/code"


@stored.each_entry("pickles.json")
def test_a_pickle_loads_and_does_what_it_did(folder, name, entry):
    loaded = pickle.loads((folder / "pickles" / f"{name}.pickle").read_bytes())
    answers = entry["answers"]
    if name == "simulation":  # it has pilots and a Doppler shift, so its description has a later revision
        answers = {path: value for path, value in answers.items() if path not in REVISED_FIELDS}
    if (
        name == "coded_simulation"
    ):  # the decoder has changed, and with it the bits of the blocks that it loses
        rates = loaded.run(0)
        assert (rates.blocks, rates.ber) == (answers["blocks"], pytest.approx(answers["ber"], rel=0.05))
        answers = {path: value for path, value in answers.items() if not path.startswith(DECODED_FIELDS)}
    assert list(outputs.broken(answers, pickles.answers(loaded, entry["question"]))) == []
    if dataclasses.is_dataclass(loaded):
        # This reads every field, also those that came after the pickle.
        assert dataclasses.replace(loaded) == loaded


# The links whose results have changed since their release.
OUTDATED = {
    "1.0:rapp",
    "1.0:saleh",
    "1.1:default_evm",
    "1.1:multipath",
    "1.1:offsets",
    "1.1:coded",
    "1.1:coded_given_evm",
    "1.1:coded_default_evm",
    "1.1:5g_block",
    "1.1:padded_word",
    "1.1:held_matrices",
    "1.1:held_paths",
    "1.1:three_subsets",
    "1.1:fast_doppler",
    "1.1:short_pulse",
}
CHANGED_AT_A_HIGH_SNR = "default_evm", "multipath", "offsets"  # and not at the 6 dB of their checkpoints


@stored.each_entry("checkpoints.json", lambda case: case in OUTDATED)
def test_an_outdated_checkpoint_shows_its_counts_and_stays(folder, name, entry, tmp_path):
    original = folder / "checkpoints" / f"{name}.txt"
    path = tmp_path / original.name
    shutil.copy(original, path)
    simulation, ebn0_db = checkpoints.simulation(entry["arguments"], path), entry["ebn0_db"]
    with pytest.warns(RuntimeWarning, match="outdated"):
        saved = simulation.resume(ebn0_db)
    assert saved.outdated
    assert checkpoints.summary(saved) == pytest.approx(entry["saved"], rel=1e-9)

    with pytest.warns(RuntimeWarning, match="outdated"):
        ended = simulation.run(ebn0_db)
    assert ended == simulation.resume(ebn0_db) == checkpoints.simulation(entry["arguments"]).run(ebn0_db)
    assert checkpoints.summary(ended) != entry["unbroken"] or name in CHANGED_AT_A_HIGH_SNR
    assert path.read_bytes() == original.read_bytes()


@stored.each_entry("checkpoints.json", lambda case: case not in OUTDATED)
def test_a_checkpoint_resumes_and_ends_as_an_unbroken_run(folder, name, entry, tmp_path):
    path = shutil.copytree(folder / "checkpoints", tmp_path / "copy") / f"{name}.txt"
    simulation, ebn0_db = checkpoints.simulation(entry["arguments"], path), entry["ebn0_db"]
    saved = simulation.resume(ebn0_db)
    assert not saved.outdated
    assert checkpoints.summary(saved) == pytest.approx(entry["saved"], rel=1e-9)

    ended = simulation.run(ebn0_db)
    assert ended == simulation.resume(ebn0_db)
    has_lists = "\ndetector list " in (folder / "checkpoints" / f"{name}.txt").read_text()
    if pskh.kernels() == entry["kernels"] and not has_lists:
        assert checkpoints.summary(ended) == pytest.approx(entry["unbroken"], rel=1e-9)
    else:
        # Other kernels round differently, which turns a rare close decision. The list detector is not ML,
        # and a faster search turns a few more.
        two_errors = 2 / max(entry["unbroken"]["bit_errors"], 100)
        tolerance = max(5e-3 if has_lists else 1e-3, two_errors)
        assert checkpoints.summary(ended) == pytest.approx(entry["unbroken"], rel=tolerance)
        rest = simulation.run_frames(ebn0_db, saved.frames, ended.frames - saved.frames)
        assert ended == saved.merge(rest)


def test_an_interrupted_command_goes_on(samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(samples / "checkpoints" / "command.txt", tmp_path)
    entry = stored.read(samples / "command_checkpoint.json")
    ended = outputs.of_command(entry["line"] + " --checkpoint command.txt")
    assert list(outputs.broken(entry["unbroken"], ended)) == []
    # The finished point was read, not run again: it has the very time that the release took.
    assert f"\npoint -10 {ended['0/seconds']:g} " in (samples / "checkpoints" / "command.txt").read_text()


@stored.each_entry("recordings.json")
def test_a_recording_gives_its_message(folder, name, entry, tmp_path, monkeypatch):
    monkeypatch.chdir(folder / "recordings")
    received = outputs.of_command(f"receive {entry['link']} {name} -o {tmp_path}/copy")
    assert (received["packets"], received["lost"]) == (entry["packets"], 0)
    assert (tmp_path / "copy").read_bytes() == recordings.message(name, entry["bytes"])
