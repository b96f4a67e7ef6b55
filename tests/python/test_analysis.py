"""Meters, capacities and plots."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.stats import norm

import pskh


def test_the_meter_agrees_with_numpy(si, symbols):
    samples = si.modulate(symbols)[200:-200]
    meter = pskh.Meter(2)
    meter.process(samples)
    each = abs(samples) ** 2
    level = 10 * np.log10(each.sum(axis=1) / each.sum(axis=1).mean())
    assert (meter.samples, meter.paspr_db) == (len(samples), pytest.approx(level.max(), abs=1e-4))
    assert_allclose(meter.papr_db, 10 * np.log10(each.max(axis=0) / each.mean(axis=0)), atol=1e-4)
    assert meter.quantile_db(0.9) == pytest.approx(np.quantile(level, 0.9), abs=0.02)
    assert_allclose(meter.ccdf([0, 1]), [np.mean(level > 0), np.mean(level > 1)], atol=0.01)
    meter.reset()
    assert meter.samples == 0


def test_the_spectrum_of_two_tones():
    time = np.arange(4096) / 8
    spectrum = pskh.Spectrum(1, 8, bins=512)
    spectrum.process(np.exp(2j * np.pi * 0.25 * time) + 0.01 * np.exp(2j * np.pi * 1.25 * time))
    assert spectrum.frequencies[spectrum.density.argmax()] == 0.25
    assert spectrum.leakage_db(1) == pytest.approx(-40, abs=0.01)
    assert spectrum.efficiency(6) == pytest.approx(6 / spectrum.bandwidth())


def test_measuring_leaves_out_the_ramps(code):
    meter, _ = pskh.measure(pskh.Modulator.sinc2(code), 1000)
    assert meter.samples == 8000
    assert meter.paspr_db == pytest.approx(10 * np.log10(1.5), abs=0.1)


def test_the_nominal_bandwidth_holds_the_power(modulator):
    held = pskh.measure(modulator, 5000).spectrum.bandwidth(0.9999)
    assert 0.9 * modulator.nominal_bandwidth < held < modulator.nominal_bandwidth


def test_rates_of_qpsk_agree_with_the_integral(qpsk, random):
    n0, channel = 0.5, pskh.Channel.awgn(1)
    exact = 2 * (1 - norm(2 / n0, 2 / np.sqrt(n0)).expect(lambda llr: np.logaddexp(0, -llr)) / np.log(2))
    channel.set_n0(n0)
    symbols = random.integers(4, size=20_000)
    llrs = pskh.Detector.ml(pskh.Modulator.rrc(qpsk)).llrs(channel.process(qpsk.points[symbols]), [[1]], n0)
    for rate in (
        pskh.capacity(qpsk, channel, n0, 20_000),
        pskh.bicm_capacity(qpsk, channel, n0, 20_000),
        pskh.llr_rate(llrs, qpsk.labels[symbols]),
    ):
        assert abs(rate.bits - exact) < 4 * rate.standard_error < 0.04
    assert pskh.gaussian_capacity(channel, n0).bits == pytest.approx(np.log2(1 + 1 / n0))


def test_union_bounds_of_bpsk_are_exact():
    bpsk = pskh.Constellation([1, -1])
    assert pskh.union_bound(bpsk, 0.5) == pytest.approx(norm.sf(2), rel=1e-4)
    assert pskh.union_bound(bpsk, 1, matrix=[[1], [1j]]) == pytest.approx(norm.sf(2), rel=1e-4)
    assert pskh.union_bound_rayleigh(bpsk, 0.1) == pytest.approx((1 - np.sqrt(10 / 11)) / 2, rel=1e-4)


def test_error_curves_show_intervals_and_bounds(qpsk):
    rates = pskh.Simulation(pskh.Modulator.rrc(qpsk), pskh.Channel.awgn(1), frames=50).sweep([4, 30, 0])
    ax = Figure().subplots()
    assert pskh.plot.error_rates(rates, ax, rate="ber", label="QPSK") is ax
    curve, _, (bars,) = ax.containers[0]
    assert_allclose(curve.get_xydata(), [[0, rates[2].ber], [4, rates[0].ber]])
    assert_allclose(bars.get_segments()[1][:, 1], [rates[0].ber_low, rates[0].ber_high])
    assert_allclose(ax.lines[-1].get_xydata(), [[30, rates[1].ber_high]])
    assert ax.get_yscale() == "log"
    assert {text.get_text() for text in ax.get_legend().get_texts()} == {"QPSK", "QPSK: bound, no errors"}


def test_plots_make_their_own_axes(code, si, symbols):
    meter, spectrum = pskh.measure(si, 2000)
    assert pskh.plot.spectrum(spectrum).lines[0].get_ydata().max() == 0
    assert_allclose(pskh.plot.ccdf(meter).lines[0].get_xydata()[-1], [meter.paspr_db, 1 / meter.samples])
    assert pskh.plot.sum_power(si.modulate(symbols), 8).lines[0].get_ydata().mean() == pytest.approx(1)
    assert pskh.plot.distance_profile(code).patches[0].get_data().values.sum() == pytest.approx(15)
    assert len(pyplot.get_fignums()) == 4
    pyplot.close("all")
