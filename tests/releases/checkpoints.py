"""Runs that a release broke off, and the counts at which it ended them when it was left alone."""

import shutil
import signal
import subprocess
import sys
import time

import pskh
from project import ROOT
from releases import expressions, outputs, stored

_COUNTS = ("frames", "frame_errors", "symbols", "symbol_errors", "bit_errors")
_RATES = ("ser", "ser_low", "ser_high", "ber")
_EBN0_DB = 6

_CODE = "code=Code.nr_ldpc(200, 400)"
_LIST = "np.random.default_rng(1).normal(size=(20, 2, 2))"
_STEPS = "np.random.default_rng(1).normal(size=(2, 2, 1, 2, 2))"
_ECHOES = "Channel.multipath(2, delays=[0, 1.5])"
# The arguments of each Simulation. Its run has a fixed length, and is saved halfway.
_LINKS = {
    "awgn": "rrc, Channel.awgn(2)",
    "fixed": "sinc2, Channel.fixed([[1, 0.5j], [0.2, -1], [0, 1]], seed=2)",
    "unitary": "t2, Channel.unitary(2, 3), frame_length=37",
    "waveform": "si, Channel.rayleigh(2, 3), Detector.ddfse(si), waveform=True, seed=9",
    "correlated": "rrc, Channel.rayleigh(2, rx_correlation=[[1, 0.6], [0.6, 1]])",
    "rician": "si, Channel.rician(2, k_factor=3), Detector.iterative(si, 2, 3)",
    "given_variance": "rrc, Channel.fixed([[2, 0], [1, 2]]), estimator=Estimator.mmse(rrc, 4, 3)",
    "rapp": "t2, Channel.rayleigh(2), amplifier=Amplifier.rapp(t2, 'sum_power', 2)",
    "saleh": "rrc, Channel.awgn(2), amplifier=Amplifier.saleh(rrc, 'per_antenna', 6)",
    "importance": "rrc, Channel.rayleigh(2, 4), importance_sampling=True",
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
    return {"line": _COMMAND, "unbroken": outputs.of_command(_COMMAND)}


def _hear_ctrl_c():
    """A shell starts its background jobs with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def record(folder):
    files = folder / "checkpoints"
    files.mkdir()
    entries = {
        name: _save_half(f"{arguments}, frames={_FRAMES}", files / f"{name}.txt")
        for name, arguments in _LINKS.items()
    }
    entries["corrected"] = _correct(files / "corrected.txt")
    stored.write(folder / "checkpoints.json", entries)
    stored.write(folder / "command_checkpoint.json", _interrupt_command(files / "command.txt"))
