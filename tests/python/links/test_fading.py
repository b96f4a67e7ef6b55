"""Channels that move within a frame, through the command's simulation and through a link."""

import json

import numpy as np
import pytest

import pskh
from pskh import command

CODE = "--code ldpc:1000/1500"


@pytest.mark.parametrize(
    ("arguments", "rate", "most"),
    [
        ("catalog:2x16 --delays 30 --doppler 0.003 --ebn0 20 --frames 500", "ser", 1e-3),
        ("catalog:3x64 --delays 0 --doppler 0.05 --ebn0 16 --frames 500", "ser", 6e-4),
        (f"catalog:3x64 --delays 0,1,2 --doppler 0.03 {CODE} --ebn0 50 --frames 4", "bler", 0),
        (
            f"catalog:2x16 --channel rayleigh --doppler 0.001 --pilots 16 {CODE} --ebn0 20 --frames 100",
            "bler",
            0.02,
        ),
        ("papsk:1x16 --modulator si --synchronize --ebn0 60 --frames 20", "ser", 0),
        (
            "catalog:3x64 --channel rayleigh --phase-noise 0.03 --ebn0 40 --frames 20 --frame-length 1000",
            "ser",
            5e-5,
        ),
    ],
)
def test_a_moving_channel_leaves_no_floor(arguments, rate, most, capsys):
    command.main(["simulate", *arguments.split(), "--json"])
    (row,) = json.loads(capsys.readouterr().out)
    assert row[rate] <= most


@pytest.mark.parametrize("delays", [[0], [0, 1.5]])
@pytest.mark.parametrize("trainer", ["estimator", "synchronizer"])
def test_a_link_follows_two_matrices_that_turn_against_each_other(trainer, delays):
    modulator = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), samples_per_symbol=4)
    training = {
        "estimator": pskh.Estimator.multipath(modulator, 64, 2)
        if delays[-1]
        else pskh.Estimator.ls(modulator, 32),
        "synchronizer": pskh.Synchronizer(modulator, symbols=1000),
    }
    link = pskh.Link(modulator, frame_length=1000, **{trainer: training[trainer]})
    random = np.random.default_rng(3)
    bits = random.integers(2, size=link.bits)
    sent = np.pad(link.transmit(bits), ((0, 40), (0, 0)))
    turn = np.exp(2j * np.pi * 5e-4 * np.arange(len(sent)) / 4)[:, None]
    received = 0.01 * random.standard_normal((len(sent), 3, 2)).view(complex)[..., 0]
    for delay in delays:
        first, second = random.standard_normal((2, 2, 3, 2)).view(complex)[..., 0] / 2
        late = np.roll(sent, int(4 * delay), axis=0)
        received += turn * (late @ first) + turn.conj() * (late @ second)
    assert np.array_equal(link.receive(received).bits, bits)


def test_dense_si_packets_arrive_from_a_perfect_recording():
    modulator = pskh.Modulator.si(pskh.Constellation.papsk(1, 64), samples_per_symbol=4)
    data = np.random.default_rng(1).bytes(4096)
    packets = pskh.Receiver(modulator).receive(pskh.Sender(modulator).send(data))
    assert b"".join(packet.data for packet in packets) == data


@pytest.mark.parametrize("synchronizes", [False, True])
def test_a_pulse_whose_tail_outlasts_the_usual_window_is_followed(synchronizes):
    taps = np.zeros(4 * 110)
    taps[:4], taps[-4:] = [0.5, 1, 1, 0.5], [0.02, 0.04, 0.04, 0.02]
    modulator = pskh.Modulator.from_pulse(pskh.Constellation.papsk(1, 4), taps, 4)
    channel = pskh.Channel.multipath(1, 3, delays=[0, 1], doppler=5e-4)
    synchronizer = pskh.Synchronizer(modulator, symbols=600) if synchronizes else None
    simulation = pskh.Simulation(modulator, channel, synchronizer=synchronizer, frame_length=600, frames=2)
    assert modulator.overhead > 100
    assert simulation.run(30).ser < 0.01


def test_fading_paths_leave_the_clock_no_worse_than_unknown():
    modulator = pskh.Modulator.rrc(pskh.Constellation.papsk(2, 16), samples_per_symbol=4)
    synchronizer, random, errors = pskh.Synchronizer(modulator, 700), np.random.default_rng(1), []
    for frame, ppm in enumerate(np.linspace(-100, 100, 60)):
        fading = pskh.Channel.multipath(2, delays=[0, 0.3, 0.7, 2.4], doppler=3e-4)
        channel = fading.with_offsets(delay=30, clock_ppm=ppm, random=False)
        channel.set_samples_per_symbol(4)
        channel.set_n0(1e-3)
        channel.set_frame(frame)
        sent = modulator.modulate(synchronizer.frame(random.integers(16, size=700)))
        errors.append(synchronizer.find(channel.process(np.pad(sent, ((0, 400), (0, 0)))))[0].clock_ppm - ppm)
    # A guess of 0 has 58 ppm, and 60 bursts measure that to a tenth.
    assert np.sqrt(np.mean(np.square(errors))) < 75
