"""The peak reducer's figures, measured with SciPy's interpolator and plain Fourier transforms."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.fft import fft, fftfreq, next_fast_len
from scipy.signal import resample

import pskh
from pskh import Constellation, Modulator, PeakReducer

SPHERE, QPSK = Constellation.catalog(3, 64), Constellation.papsk(3, 64)


def db(ratio):
    return 10 * np.log10(ratio)


def padded(samples, period):
    """Silence around a burst, so that a periodic transform does not join its ends."""
    return np.pad(samples, ((0, next_fast_len(len(samples) + 200 * period) - len(samples)), (0, 0)))


def continuous_power(samples, period):
    """Each antenna's, at 32 points per symbol, over the mean sum power of a long burst."""
    burst = padded(samples, period)
    return np.abs(resample(burst, len(burst) * -(-32 // period))) ** 2 * period


def paspr_db(samples, period):
    return db(continuous_power(samples, period).sum(1).max())


def share_outside(samples, period, width):
    burst = padded(samples, period)
    density = (np.abs(fft(burst, axis=0)) ** 2).sum(1, dtype=float)
    return density[np.abs(fftfreq(len(burst), 1 / period)) > width / 2].sum() / density.sum()


def gain_and_evm_db(reference, seen):
    reference, seen = reference.astype(complex), seen.astype(complex)
    gain = np.vdot(reference, seen).real / np.vdot(reference, reference).real
    return gain, db(np.sum(np.abs(seen / gain - reference) ** 2) / np.sum(np.abs(reference) ** 2))


def send(modulator, reducer, count=10_000):
    """Checks what every reducer promises, and gives the waveform before and after it."""
    waveform = modulator.modulate(np.random.default_rng(2).integers(len(modulator.constellation), size=count))
    reduced = reducer.reduce(waveform)
    front_end = pskh.Demodulator(modulator, modulator.antennas)
    gain, evm_db = gain_and_evm_db(front_end.demodulate(waveform), front_end.demodulate(reduced))
    assert reduced.shape == waveform.shape
    # Over 12 seeds of these cases, the standard deviations reach 0.004, 0.0007 and 0.3 dB.
    assert np.sum(np.abs(reduced) ** 2, dtype=float) / count == pytest.approx(1, abs=0.012)
    assert gain == pytest.approx(reducer.gain, abs=0.003)
    assert evm_db == pytest.approx(reducer.evm_db, abs=0.9)
    return waveform, reduced


@pytest.mark.parametrize("period", [4, 8])
def test_si_meets_its_targets_between_the_samples(period):
    modulator = Modulator.si(SPHERE, samples_per_symbol=period)
    reducer = PeakReducer(modulator)
    _, reduced = send(modulator, reducer, 40_000)
    assert -35.5 < reducer.evm_db <= -35
    assert paspr_db(reduced, period) < 0.31
    assert share_outside(reduced, period, 1.23) < 1e-3
    assert db(share_outside(reduced, period, 1.25) / 2) < -60


@pytest.mark.parametrize("period", [4, 8])
def test_rrc_has_lower_peaks_than_plain_si(period):
    modulator = Modulator.rrc(SPHERE, samples_per_symbol=period)
    _, reduced = send(modulator, PeakReducer(modulator, evm_db=-25))
    assert paspr_db(reduced, period) < 0.7


def test_each_antenna_alone_is_the_conventional_baseline():
    modulator = Modulator.rrc(QPSK)
    _, reduced = send(modulator, PeakReducer(modulator, evm_db=-22, arrangement="per_antenna"))
    peaks_db = db(3 * continuous_power(reduced, 8).max(0))
    assert np.ptp(peaks_db) < 0.03
    assert peaks_db.max() < 1.8  # clipping and filtering gives 2.17 dB at this EVM


def test_the_change_hides_from_the_front_end():
    modulator = Modulator.si(SPHERE)
    reducer = PeakReducer(modulator, evm_db=-45)
    assert gain_and_evm_db(*send(modulator, reducer))[1] > reducer.evm_db + 20


def test_more_error_buys_lower_peaks():
    modulator = Modulator.rrc(SPHERE, samples_per_symbol=4)
    waveform = modulator.modulate(np.random.default_rng(1).integers(64, size=3000))
    peaks = [paspr_db(PeakReducer(modulator, evm_db=evm).reduce(waveform), 4) for evm in range(-60, -5, 9)]
    assert np.all(np.diff([paspr_db(waveform, 4), *peaks]) < 0)


GAUSSIAN = np.exp(-2 * (np.pi * 0.3 * np.arange(-24, 25) / 6) ** 2 / np.log(2))
MODULATORS = {
    "sinc2": lambda: Modulator.sinc2(SPHERE, samples_per_symbol=4),
    "t2": lambda: Modulator.t2(SPHERE, samples_per_symbol=5),
    "t2-wide": lambda: Modulator.t2(SPHERE, rolloff=1, samples_per_symbol=8),
    "no-rolloff": lambda: Modulator.rrc(SPHERE, rolloff=0, samples_per_symbol=2),
    "full-rolloff": lambda: Modulator.si(QPSK, rolloff=1, samples_per_symbol=7),
    "three-samples": lambda: Modulator.si(SPHERE, samples_per_symbol=3),
    "many-samples": lambda: Modulator.rrc(SPHERE, rolloff=0.35, samples_per_symbol=33),
    "long-pulse": lambda: Modulator.rrc(SPHERE, samples_per_symbol=3, span=512),
    "one-antenna": lambda: Modulator.rrc(Constellation.papsk(1, 4)),
    "nine-antennas": lambda: Modulator.rrc(Constellation.papsk(9, 512), samples_per_symbol=4),
    "qam": lambda: Modulator.rrc(Constellation.qam(2, 256), samples_per_symbol=4),
    "gaussian": lambda: Modulator.from_pulse(SPHERE, GAUSSIAN, 6),
}


@pytest.mark.parametrize("name", MODULATORS)
def test_every_modulator_loses_peaks_within_its_band(name):
    modulator = MODULATORS[name]()
    period, width = modulator.samples_per_symbol, modulator.nominal_bandwidth
    reducer = PeakReducer(modulator, evm_db=-30)
    waveform, reduced = send(modulator, reducer)
    assert reducer.evm_db <= -30
    assert paspr_db(reduced, period) < 0.75 * paspr_db(waveform, period)
    # At its lowest level the reducer halves the amplitude within the band, and leaves the pulse's sidelobes.
    assert share_outside(reduced, period, width) < 4 * share_outside(waveform, period, width) + 1e-5


@pytest.fixture(scope="module", params=["rrc", "si"])
def link(request):
    """A modulator with opposite points, its reducer, and the peak of a long burst."""
    modulator = getattr(Modulator, request.param)(QPSK, samples_per_symbol=4)
    reducer = PeakReducer(modulator)
    return modulator, reducer, paspr_db(send(modulator, reducer)[1], 4)


def test_the_ends_of_a_burst_have_no_higher_peaks(link, random):
    modulator, reducer, ceiling = link
    for count in [*range(1, 30), *range(150, 230, 3)]:
        assert (
            paspr_db(reducer.reduce(modulator.modulate(random.integers(64, size=count))), 4) < ceiling + 0.01
        )


def test_odd_bursts_stay_under_the_ceiling_and_in_band(link):
    modulator, reducer, ceiling = link
    opposite = np.argmin(np.abs(QPSK.points + QPSK.points[5]).sum(1))
    for symbols, limit_db in (([5], -40), ([5] * 600, -50), ([5, opposite] * 300, -50)):
        reduced = reducer.reduce(modulator.modulate(symbols))
        assert paspr_db(reduced, 4) < ceiling + 0.01
        assert db(share_outside(reduced, 4, 1.25)) < limit_db
    assert_array_equal(reducer.reduce(np.zeros((3000, 3))), np.zeros((3000, 3)))
    assert reducer.reduce([]).shape == (0, 3)


def test_a_stream_lags_by_at_most_the_delay_and_equals_the_burst(link, random):
    modulator, reducer, _ = link
    waveform, parts = modulator.modulate(random.integers(64, size=700)), []
    for start in range(0, len(waveform), 7):
        parts.append(reducer.process(waveform[start : start + 7]))
        assert reducer.output_size(0) <= reducer.delay
    assert_array_equal(np.concatenate([*parts, reducer.flush()]), reducer.reduce(waveform))


def gaussian_signal(random, count, period, bandwidth):
    """As OFDM is, at an arbitrary scale."""
    spectrum = random.normal(size=(count, 2)) + 1j * random.normal(size=(count, 2))
    spectrum[np.abs(fftfreq(count, 1 / period)) > bandwidth / 2] = 0
    return fft(spectrum, axis=0)


@pytest.mark.parametrize(("period", "bandwidth"), [(4, 0.9), (2, 1), (10, 3)])
def test_own_samples_at_any_scale(random, period, bandwidth):
    typical, waveform = (gaussian_signal(random, 20_000 * period, period, bandwidth) for _ in range(2))
    reducer = PeakReducer.from_samples(typical, period, bandwidth, evm_db=-20)
    reduced = reducer.reduce(waveform)
    gain, evm_db = gain_and_evm_db(waveform, reduced)
    # Over 12 seeds, the standard deviations reach 0.2 %, 0.22 dB and 0.005.
    assert gain == pytest.approx(reducer.gain, rel=0.008)
    assert evm_db == pytest.approx(reducer.evm_db, abs=0.9)
    assert -20.5 < reducer.evm_db <= -20
    assert np.mean(np.abs(reduced) ** 2) * 2 * period == pytest.approx(1, abs=0.02)
    assert db(continuous_power(reduced, period).sum(1)[320 : 32 * 19_990].max()) < 4.2  # from about 9 dB
    assert db(share_outside(reduced, period, 1.05 * bandwidth)) < -45


def test_what_does_not_fit_is_refused(random):
    modulator = Modulator.si(SPHERE, samples_per_symbol=4)
    with pytest.raises(pskh.UnsupportedError, match="needs 5 or more"):
        PeakReducer(Modulator.t2(SPHERE, samples_per_symbol=4))
    with pytest.raises(pskh.UnsupportedError, match="too few"):
        PeakReducer(Modulator.from_pulse(SPHERE, np.ones(8), 8))
    with pytest.raises(pskh.ArgumentError, match="left out for the default"):
        PeakReducer(modulator, evm_db=0)
    with pytest.raises(pskh.UnsupportedError, match="outside its band"):
        PeakReducer.from_samples(random.normal(size=(20_000, 1)), 16, 1)
    reducer, other = PeakReducer(modulator), Modulator.si(QPSK, samples_per_symbol=4)
    with pytest.raises(pskh.ArgumentError, match="shape"):
        reducer.reduce(np.ones((10, 2)))
    for use in (
        lambda: pskh.measure(other, peak_reducer=reducer),
        lambda: pskh.Simulation(other, pskh.Channel.awgn(3), peak_reducer=reducer),
        lambda: pskh.Amplifier.limiter(other, "sum_power", 0, peak_reducer=reducer),
    ):
        with pytest.raises(pskh.UnsupportedError, match="another modulator"):
            use()
    with pytest.raises(TypeError, match=r"pskh\.PeakReducer"):
        pskh.measure(modulator, peak_reducer=modulator)


def test_the_meter_finds_the_peaks_that_scipy_finds(random):
    waveform = Modulator.rrc(SPHERE, samples_per_symbol=2).modulate(random.integers(64, size=2000))
    plain, fine = pskh.Meter(3), pskh.Meter(3, oversampling=16)
    plain.process(waveform)
    fine.process(waveform)
    power = continuous_power(waveform, 2)[: 16 * len(waveform)] / 2
    assert fine.mean_power == plain.mean_power
    assert fine.paspr_db == pytest.approx(db(power.sum(1).max() / fine.mean_power), abs=0.003)
    assert fine.papr_db == pytest.approx(db(power.max(0) / power.mean(0)), abs=0.003)
    assert fine.ccdf(1) == pytest.approx(np.mean(power.sum(1) > 10**0.1 * fine.mean_power), rel=0.02)


def test_measure_looks_between_the_samples_of_a_reduced_waveform():
    modulator = Modulator.si(SPHERE, samples_per_symbol=3)
    reducer = PeakReducer(modulator)
    default, fine, plain = (
        pskh.measure(modulator, 600, peak_reducer=reducer, between_samples=each).meter
        for each in (None, True, False)
    )
    assert default.samples == 1800
    assert default.paspr_db == fine.paspr_db
    assert fine.papr_db.sum() > plain.papr_db.sum()
    assert plain.quantile_db(0) > -3  # no ramp


def test_an_amplifier_is_measured_on_the_reduced_waveform(link):
    modulator, reducer, ceiling = link
    plain, behind = (
        pskh.Amplifier.limiter(modulator, "sum_power", ceiling + 0.01, peak_reducer=each)
        for each in (None, reducer)
    )
    assert behind.output_backoff_db == pytest.approx(ceiling + 0.01, abs=1e-6)
    assert plain.output_backoff_db > ceiling + 0.05
    assert behind.gains == pytest.approx(np.ones(3))
