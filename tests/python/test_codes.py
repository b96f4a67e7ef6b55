"""Codes as arrays go through them."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pskh
from pskh import Code

LDPC = Code.nr_ldpc(k=200, n=400)


def noisy_llrs(words, ebn0_db, random):
    mean = 2 * 10 ** (ebn0_db / 10)  # at rate 1/2
    return random.normal(mean * (1 - 2.0 * words), np.sqrt(2 * mean))


@pytest.mark.parametrize("shape", [(), (0,), (300,), (2, 3)])
def test_blocks_come_back_in_any_shape(shape, random):
    bits = random.integers(2, size=(*shape, 200))
    words = LDPC.encode(bits)
    assert (words.shape, words.dtype) == ((*shape, 400), np.uint8)
    llrs = noisy_llrs(words, 5, random)
    assert np.array_equal(LDPC.decode(llrs), bits)
    decoded = LDPC.decode_soft(llrs)
    assert np.array_equal(decoded.bits, bits)
    assert np.array_equal(decoded.valid, np.ones(shape, bool))
    assert np.array_equal(decoded.extrinsic + llrs < 0, words)


def test_extrinsic_llrs_mean_what_they_say(random):
    """Until the graph's cycles close, they are true LLRs that do not depend on the bit's own."""
    code = Code.nr_ldpc(4000, 8000, iterations=2)
    words = code.encode(random.integers(2, size=(20, 4000)))
    llrs, signs = noisy_llrs(words, 2, random), 1 - 2.0 * words
    agreeing = (code.decode_soft(llrs).extrinsic * signs).ravel()
    expected_errors = np.sum(1 / (1 + np.exp(np.abs(agreeing))))
    assert np.sum(agreeing < 0) + np.sum(agreeing == 0) / 2 == pytest.approx(expected_errors, rel=0.05)
    assert abs(np.corrcoef(agreeing, (llrs * signs).ravel())[0, 1]) < 4 / np.sqrt(agreeing.size)


def test_the_iterations_of_one_call_do_not_stay(random):
    llrs = noisy_llrs(np.zeros((50, 400)), 3, random)
    full = LDPC.decode(llrs)
    short = LDPC.decode(llrs, iterations=1)
    assert short.sum() > 10 * full.sum()
    assert np.array_equal(LDPC.decode(llrs), full)
    assert np.array_equal(
        pickle.loads(pickle.dumps(Code.nr_ldpc(200, 400, iterations=1))).decode(llrs), short
    )
    with ThreadPoolExecutor(3) as pool:
        assert all(np.array_equal(bits, full) for bits in pool.map(LDPC.decode, [llrs] * 6))


def test_nan_gives_a_warning():
    llrs = np.full((2, 400), np.inf)
    llrs[1, 5] = np.nan
    with pytest.warns(pskh.NotFiniteWarning, match=r"llrs\[1\]\[5\] is NaN"):
        assert not LDPC.decode(llrs).any()


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: LDPC.encode(np.zeros(400)), r"shape \(..., 200\)"),
        (lambda: LDPC.encode(np.full(200, 2)), "from 0 to 1"),
        (lambda: LDPC.decode(1.0), r"shape \(..., 400\)"),
        (lambda: LDPC.decode(np.zeros(400, complex)), "real numbers"),
        (lambda: LDPC.decode(np.zeros(400), iterations=0), "iterations is 0"),
        (lambda: Code.nr_ldpc(10_000, 20_000), "k = 8448"),
        (lambda: Code.custom(1, 2, None, len, name="a"), "encode is None"),
        (lambda: Code.custom(1, 2, len, len, name="two words"), "without spaces"),
        (lambda: Code.custom(1, 3, np.copy, len, name="a").encode([1]), r"encoder's word has shape \(1,\)"),
        (lambda: Code.custom(2, 2, len, np.copy, name="a").decode([0, 7]), r"decoder's bits\[1\] is 7"),
    ],
)
def test_a_mistake_is_named(mistake, words):
    with pytest.raises(pskh.ArgumentError, match=words):
        mistake()


def test_a_custom_code_is_called_for_each_block(random):
    wrapped = Code.custom(200, 400, LDPC.encode, LDPC.decode_soft, name="wrapped")
    bits = random.integers(2, size=(4, 200))
    assert np.array_equal(wrapped.encode(bits), LDPC.encode(bits))
    llrs = noisy_llrs(LDPC.encode(bits), 1, random)
    assert all(
        map(np.array_equal, pickle.loads(pickle.dumps(wrapped)).decode_soft(llrs), LDPC.decode_soft(llrs))
    )
    with pytest.raises(pskh.UnsupportedError, match="decoder of its own"):
        wrapped.decode(llrs, iterations=3)
