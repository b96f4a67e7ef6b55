"""Runs that a release broke off, and the counts at which it ended them when it was left alone."""

import shutil
import signal
import subprocess
import sys
import time

import pytest

import pskh
from project import ROOT
from releases import command_fields, expressions, stored

_COUNTS = ("frames", "frame_errors", "symbols", "symbol_errors", "bit_errors")
_RATES = ("ser", "ser_low", "ser_high", "ber")
_EBN0_DB = 6

# With a precision, even one out of reach, a run takes small steps, and so has counts to save early on.
_UP_TO = "precision=1e-6, max_frames="

# The arguments of each Simulation. A run lasts for a few of its progress reports.
_LINKS = {
    "awgn": "rrc, Channel.awgn(2), precision=0.006",
    "fixed": "sinc2, Channel.fixed([[1, 0.5j], [0.2, -1], [0, 1]], seed=2), frames=70000",
    "one_matrix": f"rrc, Channel.sequence([[[1, 0.5j], [0.2, -1]]]), {_UP_TO}200000",
    "unitary": f"t2, Channel.unitary(2, 3), frame_length=37, {_UP_TO}40000",
    "rayleigh": "si, Channel.rayleigh(2), precision=0.025",
    "waveform": f"si, Channel.rayleigh(2, 3), Detector.ddfse(si), waveform=True, seed=9, {_UP_TO}4000",
    "doppler": f"rrc, Channel.rayleigh(2, doppler=0.01, rx_correlation=[[1, 0.6], [0.6, 1]]), {_UP_TO}4000",
    "rician": f"si, Channel.rician(2, k_factor=3), Detector.iterative(si, 2, 3), {_UP_TO}6000",
    "ls_pilots": "si, Channel.rayleigh(2), Detector.rsse(si, [16, 2]), "
    f"estimator=Estimator.ls(si, 8), {_UP_TO}4000",
    "mmse_pilots": f"rrc, Channel.rayleigh(2), estimator=Estimator.mmse(rrc, 4), {_UP_TO}150000",
    "given_variance": "rrc, Channel.fixed([[2, 0], [1, 2]]), "
    f"estimator=Estimator.mmse(rrc, 4, 3), {_UP_TO}150000",
    "rapp": f"t2, Channel.rayleigh(2), amplifier=Amplifier.rapp(t2, 'sum_power', 2), {_UP_TO}5000",
    "saleh": f"rrc, Channel.awgn(2), amplifier=Amplifier.saleh(rrc, 'per_antenna', 6), {_UP_TO}8000",
    "importance": "rrc, Channel.rayleigh(2, 4), importance_sampling=True, precision=0.0045",
    "rician_importance": f"sinc2, Channel.rician(2, k_factor=1), importance_sampling=True, {_UP_TO}20000",
}
_CODE = "code=Code.nr_ldpc(200, 400)"
_LIST = "np.random.default_rng(1).normal(size=(20, 2, 2))"
_STEPS = "np.random.default_rng(1).normal(size=(2, 2, 1, 2, 2))"
_ECHOES = "Channel.multipath(2, delays=[0, 1.5])"
# These have a fixed length, and are saved halfway.
_LATER_LINKS = {
    "uncoded": "si, Channel.rayleigh(2, hold=10), Detector.rsse(si, [16, 4]), estimator=Estimator.ls(si, 8)",
    "own_pulse": "Modulator.from_pulse(code, [0.1, 0.5, 1, 0.5], 2), Channel.awgn(2)",
    "slow_doppler": "rrc, Channel.rayleigh(2, doppler=0.01)",
    "held_waveform": f"rrc, Channel.sequence({_LIST}, hold=10), waveform=True",
    "mmse_pilots": "rrc, Channel.fixed([[2, 0], [1, 2]]), estimator=Estimator.mmse(rrc, 4)",
    "default_evm": "rrc, Channel.rayleigh(2), peak_reducer=PeakReducer(rrc)",
    "multipath": f"rrc, {_ECHOES}, estimator=Estimator.ls(rrc, 32)",
    "offsets": f"rrc, {_ECHOES}.with_offsets(delay=10, carrier=0.01, random=True)",
    "coded": f"rrc, Channel.rayleigh(2), {_CODE}, interleaver='nr', demap_iterations=2",
    "coded_given_evm": f"rrc, Channel.rayleigh(2), {_CODE}, peak_reducer=PeakReducer(rrc, evm_db=-20)",
    "coded_default_evm": f"rrc, Channel.rayleigh(2), {_CODE}, peak_reducer=PeakReducer(rrc)",
    "5g_block": "rrc, Channel.rayleigh(2), code=Code.nr_ldpc(304, 400)",
    "padded_word": "rrc, Channel.rayleigh(2), code=Code.nr_ldpc(200, 401)",
    "held_matrices": f"rrc, Channel.sequence({_LIST}, hold=10), estimator=Estimator.ls(rrc, 8)",
    "held_paths": f"rrc, Channel.from_paths({_STEPS}, [0], hold=50), estimator=Estimator.ls(rrc, 32)",
    "three_subsets": "si, Channel.rayleigh(2), Detector.rsse(si, [16, 4, 2])",
    "fast_doppler": "rrc, Channel.rayleigh(2, doppler=0.2)",
    "short_pulse": "Modulator.rrc(code, span=1), Channel.rayleigh(2)",
}
_FRAMES = 80
# Its first point is over at once, and its second is under way when Ctrl-C comes.
_COMMAND = "simulate catalog:2x16 --revision 1 --channel rayleigh --ebn0 -10,10 --precision 0.005 --threads 1"


def simulation(arguments, checkpoint=None):
    return expressions.evaluate(f"Simulation({arguments}, threads=1, checkpoint=path)", path=checkpoint)


def summary(rates):
    return {name: getattr(rates, name) for name in _COUNTS + _RATES}


def _break_off(arguments, path):
    with pytest.raises(pskh.CancelledError):
        simulation(arguments, path).run(_EBN0_DB, progress=lambda fraction: fraction > 0)
    return _entry(arguments, path)


def _save_half(arguments, path):
    link = simulation(arguments, path)
    link.save(link.run_frames(_EBN0_DB, 0, _FRAMES // 2))
    return _entry(arguments, path)


def _correct(path):
    """Goes on from counts that were made under a fault, which gives a second file."""
    shutil.copy(ROOT / "tests" / "data" / "checkpoint-1-mmse.txt", path)
    pulse = "Modulator.rrc(Constellation.qam(1, 16))"
    return _save_half(f"{pulse}, Channel.fixed([[35]]), estimator=Estimator.mmse({pulse}, 4)", path)


def _entry(arguments, path):
    saved, unbroken = simulation(arguments, path).resume(_EBN0_DB), simulation(arguments).run(_EBN0_DB)
    assert 0 < saved.frames < unbroken.frames, arguments
    run = {"arguments": arguments, "ebn0_db": _EBN0_DB, "kernels": pskh.kernels()}
    return run | {"saved": summary(saved), "unbroken": summary(unbroken)}


def _interrupt_command(path):
    command = [sys.executable, "-m", "pskh", *_COMMAND.split(), "--checkpoint", path]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, preexec_fn=_hear_ctrl_c) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130, "the command is too short for this machine"
    assert path.read_text().count("\npoint ") == 2
    return {"line": _COMMAND, "unbroken": command_fields.fields(_COMMAND)}


def _hear_ctrl_c():
    """A shell starts its background jobs with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def record(folder):
    files = folder / "checkpoints"
    files.mkdir()
    if expressions.HAS_CODES:
        links = {name: f"{arguments}, frames={_FRAMES}" for name, arguments in _LATER_LINKS.items()}
        entries = {name: _save_half(arguments, files / f"{name}.txt") for name, arguments in links.items()}
        entries["corrected"] = _correct(files / "corrected.txt")
    else:
        entries = {name: _break_off(arguments, files / f"{name}.txt") for name, arguments in _LINKS.items()}
    stored.write(folder / "checkpoints.json", entries)
    stored.write(folder / "command_checkpoint.json", _interrupt_command(files / "command.txt"))
