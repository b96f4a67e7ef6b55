"""Packets through fading that moves within a burst. The channel is NumPy's, and shares no code with ours."""

import numpy as np
import pytest

import pskh

PERIOD, WAVES = 4, 32
MODULATOR = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), samples_per_symbol=PERIOD)
# ITU-R M.1225, Vehicular-A, at 1 Msymbol/s
VEHICULAR_A = {0: 0, 0.31: -1, 0.71: -9, 1.09: -10, 1.73: -15, 2.51: -20}


def faded(random, sent, shift, profile, snr_db):
    sent = np.pad(sent, ((200, 400), (0, 0)))
    time, spectrum = np.arange(len(sent)) / PERIOD, np.fft.fft(sent, axis=0)
    knots, total = np.linspace(0, time[-1], 500), sum(10 ** (db / 10) for db in profile.values())
    received = random.standard_normal((len(sent), 2, 2)).view(complex)[..., 0] * 10 ** (-snr_db / 20) / 2**0.5
    for delay, db in profile.items():
        turns = np.exp(-2j * np.pi * PERIOD * delay * np.fft.fftfreq(len(sent)))
        late = np.fft.ifft(spectrum * turns[:, None], axis=0) * np.sqrt(10 ** (db / 10) / total / WAVES)
        for rx, tx in np.ndindex(2, 2):
            angles, phases = random.uniform(0, 2 * np.pi, (2, WAVES, 1))
            gain = np.exp(1j * (2 * np.pi * shift * np.cos(angles) * knots + phases)).sum(0)
            received[:, rx] += np.interp(time, knots, gain) * late[:, tx]
    return received * np.exp(2j * np.pi * 0.01 * time)[:, None]


def lost_packets(count, shift, profile, silent=0):
    random, sender = np.random.default_rng(1), pskh.Sender(MODULATOR)
    receiver, lost = pskh.Receiver(MODULATOR, rx=2 + silent), 0
    for _ in range(count):
        data = random.bytes(1024)
        received = np.pad(faded(random, sender.send(data), shift, profile, 25), ((0, 0), (0, silent)))
        lost += [packet.data for packet in receiver.receive(received)] != [data]
    return lost


@pytest.mark.parametrize("count", [20, pytest.param(300, marks=pytest.mark.slow)])
def test_a_car_at_120_km_per_hour_loses_at_most_one_packet_in_twenty(count):
    assert lost_packets(count, 267e-6, VEHICULAR_A) <= count / 20


def test_flat_fading_may_be_ten_times_as_fast_also_beside_silent_channels():
    assert lost_packets(6, 3e-3, {0: 0}, silent=2) == 0
