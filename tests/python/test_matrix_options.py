"""The command's options that hold a channel's matrices."""

import re

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal

import pskh
from pskh.command import matrices

HERMITIAN = np.array([[1, 0.5 + 0.3j], [0.5 - 0.3j, 1]])
STACK = np.random.default_rng(1).normal(size=(16, 4, 1))


def counts(command, options, constellation="papsk:2x16"):
    (row,) = command.json(f"simulate {constellation} --ebn0 3 --frames 32 {options}")
    return row["symbol_errors"], row["bit_errors"]


@pytest.mark.parametrize(
    "option",
    [
        "--matrices",
        "--channel rician --k-factor 3 --line-of-sight",
        "--channel rayleigh --tx-correlation",
        "--channel rayleigh --rx-correlation",
    ],
)
def test_the_advice_on_several_arrays_works(command, option):
    scipy.io.savemat("two.mat", {"A": np.eye(2), "B": HERMITIAN})
    np.save("b.npy", HERMITIAN)
    message = command.error(f"simulate papsk:2x16 {option} two.mat")
    assert message.endswith("holds the arrays A, B; write two.mat:A or two.mat:B\n")
    expected = counts(command, f"{option} b.npy")
    assert counts(command, f"{option} two.mat:B") == expected != counts(command, f"{option} two.mat:A")


def test_variable_is_not_advised_where_it_does_not_work(command, qpsk):
    scipy.io.savemat("two.mat", {"A": qpsk.points, "B": np.eye(2)})
    assert "write FILE:B" in command.error("simulate papsk:2x16 --matrices two.mat --variable B")
    assert "B; write two.mat:A" in command.error("design papsk:1x2 --product two.mat -o out")
    assert command.json("design papsk:1x2 --product two.mat:A -o out")["points"] == 8


@pytest.mark.parametrize(("word", "x"), [("0.5+0.3j", 0.5 + 0.3j), ("(-.6 - .8i)", -0.6 - 0.8j), ("0", 0)])
def test_a_number_gives_the_exponential_correlation(word, x):
    expected = [[1, x, x * x], [np.conj(x), 1, x], [np.conj(x * x), np.conj(x), 1]]
    assert_allclose(matrices.correlation("--tx-correlation", word, 3), expected, atol=1e-15)


def test_a_complex_correlation_reaches_the_channel(command):
    channel = pskh.Channel.rayleigh(2, tx_correlation=HERMITIAN, rx_correlation=2 * np.eye(2) - HERMITIAN)
    modulator = pskh.Modulator.rrc(pskh.Constellation.papsk(2, 16))
    rates = pskh.Simulation(modulator, channel, frames=32).run(3)
    options = "--channel rayleigh --tx-correlation 0.5+0.3j --rx-correlation -0.5-0.3j"
    assert counts(command, options) == (rates.symbol_errors, rates.bit_errors)


@pytest.mark.parametrize(
    ("word", "cause"),
    [("0.9+0.9j", "unit circle"), ("nanj", "unit circle"), ("0,5", "no number"), ("absent.npy", "not exist")],
)
def test_a_bad_correlation_is_named(command, word, cause):
    assert cause in command.error("simulate papsk:2x16 --channel rayleigh --tx-correlation", word)


def test_a_stack_shows_its_receive_antennas(command):
    scipy.io.savemat("h.mat", {"H": np.moveaxis(STACK, 0, -1)})
    np.save("h.npy", STACK)
    expected = counts(command, "--matrices h.npy --rx 4", "papsk:1x16")
    assert counts(command, "--matrices h.mat", "papsk:1x16") == expected


@pytest.mark.parametrize(
    ("shape", "tx", "rx"), [((4, 1, 16), 4, 1), ((4, 16), 1, 4), ((1, 4, 1, 16), 1, 4), ((2, 2, 1, 16), 2, 2)]
)
def test_the_advice_on_axes_of_length_one_works(command, shape, tx, rx):
    scipy.io.savemat("h.mat", {"H": STACK.T.reshape(shape)})
    message = command.error(f"simulate papsk:{tx}x16 --matrices h.mat")
    assert re.search("unless you mean (.*)", message)[1] == f"--rx {rx}"
    assert_array_equal(matrices.sequence("h.mat", tx, rx), STACK.reshape(16, rx, tx))


def test_a_line_of_sight_may_be_a_vector(command):
    np.save("vector.npy", STACK[0, :, 0])
    assert_array_equal(matrices.single("vector.npy", 4, 1), STACK[0])
    line = "simulate papsk:2x16 --channel rician --k-factor 1 --line-of-sight vector.npy"
    assert "vector.npy has shape (4,); it must be (2, 2)" in command.error(line)
