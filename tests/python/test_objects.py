"""Pickles, reprs, lifetimes, threads, progress and Ctrl-C."""

import copy
import gc
import pickle
import signal
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import pskh


def through_pickle(thing):
    return pickle.loads(pickle.dumps(thing))


def test_a_whole_link_can_be_pickled(code):
    modulator = pskh.Modulator.si(code, 0.3, 2, 4, span=8)
    correlation = np.array([[1, 0.5j], [-0.5j, 1]])
    simulation = pskh.Simulation(
        modulator,
        pskh.Channel.rician(2, 3, k_factor=2, seed=7, tx_correlation=correlation, doppler=1e-4),
        pskh.Detector.iterative(modulator, 2, fixed_neighbors=True),
        amplifier=pskh.Amplifier.rapp(modulator, "per_antenna", 4),
        estimator=pskh.Estimator.mmse(modulator, 8),
        frames=10,
    )
    correlation[:] = 0  # the pickle holds what the channel was given
    rates = simulation.run(2)
    assert rates.symbol_errors > 0
    assert through_pickle(simulation).run(2) == rates == through_pickle(rates)


def test_a_pickled_constellation_is_the_same(code):
    twin = through_pickle(code)
    assert_array_equal(twin.points, code.points)
    assert_array_equal(twin.labels, code.labels)
    assert len({twin, code, copy.deepcopy(code)}) == 1


def test_a_pickled_channel_keeps_its_noise_and_frame():
    channel = pskh.Channel.rayleigh(2, doppler=0.01)
    channel.set_n0(0.5)
    channel.set_samples_per_symbol(4)
    channel.set_frame(9)
    assert_array_equal(through_pickle(channel).process(np.ones((40, 2))), channel.process(np.ones((40, 2))))


def test_a_meter_refuses_to_lose_its_samples_in_a_pickle():
    with pytest.raises(TypeError, match="readings"):
        pickle.dumps(pskh.Meter(1))


def test_reprs(code, si):
    points = f"<Constellation 2x16 {code.fingerprint}>"
    assert repr(si) == f"Modulator.si({points}, rolloff=0.25, interpolation=4, samples_per_symbol=8)"
    assert repr(pskh.Detector.ddfse(si, 2)) == f"Detector.ddfse({si!r}, memory=2)"
    assert repr(pskh.Channel.fixed(np.ones((3, 2)))) == "Channel.fixed(matrix=<3×2 array>, seed=1)"
    assert repr(pskh.Spectrum(2, 8).clone()) == "Spectrum(antennas=2, samples_per_symbol=8)"


def test_a_used_detector_is_freed_without_the_garbage_collector(si):
    gc.disable()
    try:
        detector, observations = pskh.Detector.default(si), np.ones((20, 2))
        detector.detect(observations, np.eye(2))
        detector.llrs(observations, np.eye(2), 1)
        pointer = weakref.ref(detector._pointer)
        del detector
        assert pointer() is None
    finally:
        gc.enable()


def test_threads_share_a_link(si, random):
    demodulator, detector = pskh.Demodulator(si), pskh.Detector.default(si)

    def link(symbols):
        matrix = np.eye(2 + symbols[0] % 3, 2) * 1j ** symbols[1]
        observations = demodulator.demodulate(si.modulate(symbols) @ matrix.T)
        return detector.detect(observations, matrix)

    bursts = random.integers(16, size=(24, 1500))
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(link, bursts)), bursts)


def test_threads_take_turns_on_a_stream(si):
    meter, block = pskh.Meter(2), np.ones(3000, int)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: meter.process(si.process(block)), range(16)))
    alone, source = pskh.Meter(2), pskh.Modulator.si(si.constellation)
    alone.process(source.process(np.tile(block, 16)))
    assert meter.samples == alone.samples
    assert meter.mean_power == pytest.approx(alone.mean_power)


def endless_detection(si):
    detector, observations = pskh.Detector.va(si, memory=3), np.ones((1_000_000, 2), np.complex64)
    return lambda: detector.detect(observations, np.eye(2))


ENDLESS = {
    "simulation": lambda si: lambda: pskh.Simulation(si, pskh.Channel.awgn(2), frames=10**12).run(0),
    "design": lambda _: lambda: pskh.Constellation.pm(8, 16384, effort=1000),
    "capacity": lambda si: lambda: pskh.capacity(si.constellation, pskh.Channel.awgn(2), 1, 10**14),
    "measurement": lambda si: lambda: pskh.measure(si, 10**14),
    "detection": endless_detection,
}


@pytest.mark.parametrize("prepare", ENDLESS.values(), ids=ENDLESS)
def test_ctrl_c_ends_a_long_call(si, prepare):
    """The signal comes from another Python thread, which runs only if the call has released the GIL."""
    work = prepare(si)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.15, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def test_progress_is_heard_and_can_cancel():
    heard = []
    pskh.Constellation.pm(2, 32, progress=heard.append)
    assert heard
    assert all(0 <= fraction <= 1 for fraction in heard)
    with pytest.raises(pskh.CancelledError):
        pskh.Constellation.pm(2, 32, progress=lambda _: True)
    with pytest.raises(ZeroDivisionError):
        pskh.Constellation.pm(2, 32, progress=lambda _: 1 / 0)


def test_a_progress_bar_goes_to_standard_error(si, capsys):
    pskh.Simulation(si, pskh.Channel.awgn(2), frames=5).sweep([0, 1], progress=True)
    out, err = capsys.readouterr()
    assert out == ""
    assert "sweep" in err
    assert "%|" in err
