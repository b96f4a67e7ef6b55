"""Whatever form an argument has, it is taken exactly or refused by name."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import pskh


def unaligned(array):
    return np.frombuffer(b"x" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


FORMS = {
    "list": np.ndarray.tolist,
    "wide": lambda array: array.astype(np.result_type(array, np.float64)),
    "strided": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "reversed": lambda array: array[::-1].copy()[::-1],
    "fortran": np.asfortranarray,
    "big-endian": lambda array: array.astype(array.dtype.newbyteorder(">")),
    "unaligned and read-only": unaligned,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_arrays_in_any_form(si, symbols, form):
    matrix = np.array([[1, 0.3j], [0.5, -1]], np.complex64)
    waveform = si.modulate(form(symbols))
    assert_array_equal(waveform, si.modulate(symbols))
    observations = pskh.Demodulator(si).demodulate(form(waveform @ matrix.T))
    assert_array_equal(pskh.Detector.ddfse(si).detect(form(observations), form(matrix)), symbols)


@pytest.mark.parametrize("symbol", [16, -1, 2**32, 2**32 + 1, 1.5, np.nan, np.inf])
def test_a_bad_symbol_is_named_and_nothing_is_consumed(si, symbol):
    with pytest.raises(pskh.ArgumentError, match=r"symbols\[999\] is .* from 0 to 15"):
        si.process([0] * 999 + [symbol])
    assert len(si.flush()) == 0


@pytest.mark.parametrize(
    "symbols", [3, [[1, 2]], [[1], [2, 3]], ["1"], [1j], [None], [2**70], np.ma.array([1, 2], mask=[0, 1])]
)
def test_what_is_no_vector_of_symbols(si, symbols):
    with pytest.raises(pskh.ArgumentError, match="symbols"):
        si.modulate(symbols)


@pytest.mark.parametrize("antennas", [2.5, -2, 2**32 + 2, 10**400, "2", None, True, 2j, np.nan, [2], 0, 65])
def test_a_bad_count_is_named(antennas):
    with pytest.raises(pskh.ArgumentError, match="antennas is"):
        pskh.Constellation.papsk(antennas, 16)


def test_errors_name_the_argument_as_python_does(si):
    """C calls these factor, symbols, rate and reducer."""
    with pytest.raises(pskh.ArgumentError, match=r"^oversampling is 1\.5"):
        pskh.Meter(2, oversampling=1.5)
    with pytest.raises(pskh.ArgumentError, match=r"^frame_length is -1"):
        pskh.Simulation(si, pskh.Channel.awgn(2), frame_length=-1)
    with pytest.raises(pskh.ArgumentError, match=r"^false_alarm_rate is 'low'"):
        pskh.Synchronizer(si, 10, false_alarm_rate="low")
    with pytest.raises(TypeError, match=r"^peak_reducer is of type bool"):
        pskh.Sender(si, True)


def test_whole_numbers_of_any_type():
    assert len(pskh.Constellation.papsk(np.int8(2), 1.6e1)) == 16
    assert pskh.Channel.rayleigh(np.array(2), seed=2**64 - 1).rx == 2


def test_wrong_shapes(si, code):
    detector, observations = pskh.Detector.default(si), pskh.SymbolModel(si).observe([1] * 10)
    with pytest.raises(pskh.ArgumentError, match=r"matrix has shape \(2, 3\); it must have shape \(rx, 2\)"):
        detector.detect(observations, np.ones((2, 3)))
    for wrong in (observations.T, observations.ravel(), observations[:, :1], observations[None]):
        with pytest.raises(pskh.ArgumentError, match="observations has shape"):
            detector.detect(wrong, np.eye(2))
    with pytest.raises(pskh.ArgumentError, match=r"must have shape \(observations, 2, 2\)"):
        pskh.Detector.default(pskh.Modulator.t2(code)).detect(observations, np.eye(2))
    with pytest.raises(pskh.ArgumentError, match=r"priors has shape \(9, 4\); it must have shape \(10, 4\)"):
        detector.llrs(observations, np.eye(2), 1, priors=np.zeros((9, 4)))
    with pytest.raises(pskh.ArgumentError, match="samples has shape"):
        pskh.Demodulator(si, rx=3).demodulate(np.ones((100, 2)))
    with pytest.raises(pskh.ArgumentError, match="tx_correlation has shape"):
        pskh.Channel.rayleigh(3, 2, tx_correlation=np.eye(2))


def test_antennas_cannot_change_within_a_burst(si):
    demodulator = pskh.Demodulator(si)
    demodulator.process(np.ones((5, 3)))
    with pytest.raises(pskh.ArgumentError, match=r"must have shape \(samples, 3\)"):
        demodulator.process(np.ones((5, 2)))


def test_values_that_would_be_lost(si):
    detector, observations = pskh.Detector.default(si), pskh.SymbolModel(si).observe([1] * 10)
    with pytest.raises(pskh.ArgumentError, match="too small for single precision"):
        detector.detect(observations, 1e-60 * np.eye(2))
    with pytest.raises(pskh.ArgumentError, match="priors holds complex128"):
        detector.llrs(observations, np.eye(2), 1, priors=np.zeros((10, 4), complex))
    with pytest.raises(pskh.ArgumentError, match="max_log is 'no'"):
        detector.llrs(observations, np.eye(2), 1, max_log="no")
    with pytest.raises(pskh.ArgumentError, match="NUL"):
        si.constellation.save("a\0b")


def test_exceptions_carry_the_message_of_c(code, si, tmp_path):
    with pytest.raises(ValueError, match=r"rolloff is 1\.5"):
        pskh.Modulator.rrc(code, rolloff=1.5)
    with pytest.raises(pskh.UnsupportedError, match="sphere"):
        pskh.Modulator.si(pskh.Constellation.qam(1, 16))
    with pytest.raises(pskh.LimitError):
        pskh.Detector.va(si, memory=12)
    with pytest.raises(pskh.StateError, match="set_channel"):
        pskh.Detector.default(si).process(np.ones((4, 2)))
    with pytest.raises(OSError, match="absent"):
        pskh.Constellation.load(tmp_path / "absent")


def test_objects_of_the_wrong_kind(code):
    with pytest.raises(TypeError, match=r"modulator is of type Constellation; it must be a pskh\.Modulator"):
        pskh.Detector.ml(code)
    with pytest.raises(TypeError, match=r"class methods: rrc\(\), sinc2\(\)"):
        pskh.Modulator(code)


def test_a_nan_warns_once_and_spoils_nothing_else(si, symbols):
    observations = pskh.SymbolModel(si).observe(symbols)
    observations[[10, 600], 0] = np.nan
    with pytest.warns(pskh.NotFiniteWarning) as warnings:
        decided = pskh.Detector.default(si).detect(observations, np.eye(2))
    assert [warning.filename for warning in warnings] == [__file__]
    assert_array_equal(decided[20:590], symbols[20:590])
