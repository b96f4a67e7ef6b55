"""The same calls give the same numbers from Julia as from Python, and one link the same counts as from C."""

from pathlib import Path

import numpy as np
import pytest

from project import run, run_julia

pytestmark = pytest.mark.julia

# Julia's arrays are Python's with the axes reversed, but for the two of a channel matrix. Here all are in the
# order of Julia's memory.
IN_PYTHON = """
from pskh import *

def wave(*shape): return np.exp(1j * (np.arange(np.prod(shape)) % 7)).round(2).reshape(shape)
def matrices(*shape): return wave(*shape).swapaxes(-1, -2)
def counts(rates): return [rates.frames, rates.symbol_errors, rates.bit_errors, rates.block_errors]
def link(channel=Channel.rayleigh(2, 3, seed=7), **keywords): return Simulation(si, channel, **keywords)
def through(channel):
    channel.set_samples_per_symbol(2)
    channel.set_frame(1)
    return channel.process(wave(6, 2), flush=True)

points, ldpc = Constellation.catalog(2, 16), Code.nr_ldpc(200, 400)
si, t2 = Modulator.si(points), Modulator.t2(points)
"""
IN_JULIA = """
using PSKH

wave(sizes...) = reshape([round(cis(k % 7); digits = 2) for k in 0:(prod(sizes) - 1)], sizes)
counts(rates) = [rates.frames, rates.symbol_errors, rates.bit_errors, rates.block_errors]
link(channel = PSKH.rayleigh(2, 3; seed = 7); keywords...) = PSKH.Simulation(si, channel; keywords...)
function through(channel)
    PSKH.set_frame!(PSKH.set_samples_per_symbol!(channel, 2), 1)
    return PSKH.process!(channel, wave(2, 6); flush = true)
end
numbers(values) = println(join(reinterpret(Int64, ComplexF64[value for value in values][:]), ' '))

points, ldpc = PSKH.catalog(2, 16), PSKH.nr_ldpc(200, 400)
si, t2 = PSKH.si(points), PSKH.t2(points)
"""
CASES = {
    "plain link": ("counts(link().run(6))", "counts(run(link(), 6))"),
    "coded link": (
        "counts(link(peak_reducer=PeakReducer(si, evm_db=-25), code=ldpc, demap_iterations=2, precision=0.3)"
        ".run(2))",
        "counts(run(link(peak_reducer = PSKH.PeakReducer(si; evm_db = -25), code = ldpc, "
        "demap_iterations = 2, precision = 0.3), 2))",
    ),
    "custom soft decoder": (
        "counts(link(code=Code.custom(200, 400, ldpc.encode, ldpc.decode_soft, name='own'), "
        "demap_iterations=3, interleaver='nr', frames=12).run(1))",
        "counts(run(link(code = PSKH.custom(200, 400, bits -> PSKH.encode(ldpc, bits), "
        'llrs -> PSKH.decode_soft(ldpc, llrs); name = "own"), demap_iterations = 3, interleaver = :nr, '
        "frames = 12), 1))",
    ),
    "coded multipath": (
        "counts(link(Channel.multipath(2, profile='tdl-b', delay_spread=0.5), code=ldpc, frames=6).run(2))",
        'counts(run(link(PSKH.multipath(2; profile = "tdl-b", delay_spread = 0.5); code = ldpc, '
        "frames = 6), 2))",
    ),
    "correlation": (
        "through(Channel.rician(2, 3, k_factor=2, line_of_sight=matrices(2, 3), "
        "tx_correlation=[[1, 0.5j], [-0.5j, 1]], doppler=0.1))",
        "through(PSKH.rician(2, 3; k_factor = 2, line_of_sight = wave(3, 2), "
        "tx_correlation = [1 0.5im; -0.5im 1], doppler = 0.1))",
    ),
    "paths in steps": (
        "through(Channel.from_paths(matrices(2, 4, 5, 2, 3), abs(wave(2, 5).real), hold=1))",
        "through(PSKH.from_paths(wave(3, 2, 5, 4, 2), abs.(real(wave(5, 2))); hold = 1))",
    ),
    "offsets": (
        "through(Channel.awgn(2).with_offsets(delay=1, carrier=0.02, clock_ppm=300, phase_noise=0.04, "
        "dc=0.5 + 0.6j, random=True))",
        "through(PSKH.with_offsets(PSKH.awgn(2); delay = 1, carrier = 0.02, clock_ppm = 300, "
        "phase_noise = 0.04, dc = 0.5 + 0.6im, random = true))",
    ),
    "LLRs of T/2": (
        "Detector.default(t2).llrs(wave(9, 2, 3), matrices(9, 2, 3), np.arange(1, 10), "
        "priors=wave(9 - t2.overhead, 4).real)",
        "PSKH.llrs(PSKH.default_detector(t2), wave(3, 2, 9), wave(3, 2, 9), 1:9; "
        "priors = real(wave(4, 9 - PSKH.overhead(t2))))",
    ),
    "equaliser in steps": (
        "Equalizer(t2, 3).equalize(wave(200, 3), (matrices(4, 2, 2, 3), [0, 1.5], 0.3), "
        "priors=wave(8, 4).real, hold=2).matrices.swapaxes(1, 2)",
        "PSKH.equalize(PSKH.Equalizer(t2; rx = 3), wave(3, 200), (wave(3, 2, 2, 4), [0, 1.5], 0.3); "
        "priors = real(wave(4, 8)), hold = 2).matrices",
    ),
    "sender": (
        "Sender(si, code_rate=0.5, samples_per_symbol=2.5).send(b'hello')[::97]",
        'PSKH.send(PSKH.Sender(si; code_rate = 0.5, samples_per_symbol = 2.5), codeunits("hello"))'
        "[:, 1:97:end]",
    ),
    "bandwidths": (
        "[each.nominal_bandwidth for each in (si, t2, Modulator.from_pulse(points, [1, 3, 9, 4, 2], 2))]",
        "PSKH.nominal_bandwidth.([si, t2, PSKH.from_pulse(points, [1, 3, 9, 4, 2]; samples_per_symbol = 2)])",
    ),
}


@pytest.fixture(scope="module")
def from_julia(installed, tmp_path_factory):
    program = tmp_path_factory.mktemp("julia") / "cases.jl"
    program.write_text(IN_JULIA + "".join(f"numbers({julia})\n" for _, julia in CASES.values()), "utf-8")
    lines = run_julia("--compile=min", program, **installed).splitlines()
    numbers = (np.array(line.split(), np.int64).view(np.complex128) for line in lines)
    return dict(zip(CASES, numbers, strict=True))


def from_python(name):
    scope = {"np": np}
    exec(IN_PYTHON, scope)
    return np.ravel(eval(CASES[name][0], scope))


@pytest.mark.parametrize("name", CASES)
def test_julia_gives_the_numbers_of_python(name, from_julia):
    expected = from_python(name)
    assert np.count_nonzero(expected) >= 3
    np.testing.assert_array_equal(from_julia[name], expected)


def test_a_link_gives_the_same_counts_from_c_python_and_julia(from_julia, installed, tmp_path):
    flags = run("pkg-config", "--cflags", "--libs", "pskh", **installed).split()
    run("cc", "-Wall", "-Werror", Path(__file__).with_name("same_link.c"), *flags, "-o", tmp_path / "link")
    lines = run(tmp_path / "link", **installed).splitlines()
    for name, line in zip(("plain link", "coded link"), lines, strict=True):
        from_c = [int(word) for word in line.split()]
        assert from_c == from_python(name).tolist() == from_julia[name].tolist()
    assert from_c[-1] > 0
