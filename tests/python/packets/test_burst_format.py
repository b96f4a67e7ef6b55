"""The format on the air is what its page says, and what was recorded in it still opens."""

import struct
from pathlib import Path

import burst_format
import numpy as np
import pytest

import pskh
from project import ROOT

DATA = ROOT / "tests" / "data"
STORED_TEXT = b"Every later release reads version 1 of the burst format.\n"
TAPS = [0.1, 0.5, 1, 0.5, 0.1]


def fnv1a(content):
    value = 0xCBF29CE484222325
    for byte in content:
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return value


MODULATORS = {
    "rrc rolloff=0.25": pskh.Modulator.rrc,
    "sinc2": pskh.Modulator.sinc2,
    "t2 rolloff=0.3": lambda points: pskh.Modulator.t2(points, rolloff=0.3),
    "si rolloff=0.25 interpolation=4": pskh.Modulator.si,
    f"pulse taps=5 fingerprint={fnv1a(struct.pack('<5f', *TAPS)):016x}": lambda points: (
        pskh.Modulator.from_pulse(points, TAPS, samples_per_symbol=2)
    ),
}


def test_its_philox_gives_the_published_answer():
    assert burst_format.philox((0,) * 4, (0, 0)) == (0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8)


@pytest.mark.parametrize(
    ("method", "antennas", "points", "modulator", "rate", "packet_size", "length"),
    [
        ("catalog", 2, 16, 0, 160, 1024, 1030),
        ("catalog", 3, 64, 3, 80, 20, 45),
        ("catalog", 4, 512, 2, 228, 7, 0),
        ("papsk", 1, 4, 1, 101, 1, 2),
        ("catalog", 2, 16, 0, 228, 23, 45),
        ("catalog", 3, 64, 0, 160, 465, 929),
        ("papsk", 6, 4096, 4, 200, 3, 3),
    ],
)
def test_the_sender_follows_the_page(random, method, antennas, points, modulator, rate, packet_size, length):
    constellation = getattr(pskh.Constellation, method)(antennas, points)
    text, create = list(MODULATORS.items())[modulator]
    modulator, data = create(constellation), random.bytes(length)
    pieces = [data[first : first + packet_size] for first in range(0, length or 1, packet_size)]
    place = (0xDEADBEEF, len(pieces), packet_size)
    expected = [
        modulator.modulate(burst_format.burst(constellation, text, rate, sequence, place, piece))
        for sequence, piece in enumerate(pieces)
    ]
    sent = pskh.Sender(modulator, code_rate=rate / 240, packet_size=packet_size).send(data, 0xDEADBEEF)
    np.testing.assert_array_equal(sent, np.concatenate(expected))


def test_a_sender_of_layers_follows_the_page(random):
    constellation = pskh.Constellation.qam(1, 64).layered(3).product(pskh.Constellation.catalog(2, 16))
    modulator, data = pskh.Modulator.rrc(constellation), random.bytes(300)
    symbols = burst_format.burst(constellation, "rrc rolloff=0.25", 160, 0, (7, 1, 1024), data)
    np.testing.assert_array_equal(pskh.Sender(modulator).send(data, 7), modulator.modulate(symbols))


@pytest.mark.releases
@pytest.mark.parametrize(
    ("name", "link"),
    [
        ("burst-1-rrc", "catalog:2x16 --samples-per-symbol 2"),
        ("burst-1-si.ci8", "catalog:3x64 --modulator si --sample-rate 2.5e6 --symbol-rate 1e6"),
    ],
)
def test_a_stored_recording_gives_its_text(command, name, link):
    record = command.json(
        f"receive --revision 1 -o text {link.partition(' ')[2]}", link.split()[0], DATA / name
    )
    assert (record["packets"], record["lost"]) == (2, 0)
    assert Path("text").read_bytes() == STORED_TEXT
