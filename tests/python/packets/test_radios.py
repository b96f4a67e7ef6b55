"""What real radios do to a recording. The channels are NumPy's and SciPy's, and share no code with ours."""

import io
import os
import subprocess
import sys
import threading
import wave
from pathlib import Path

import numpy as np
import pytest
import scipy.signal
from letters import BURST, LINK, RECEIVE, encoded, write_sigmf

import pskh

PERIOD = 4
MODULATOR = pskh.Modulator.rrc(pskh.Constellation.catalog(2, 16), samples_per_symbol=PERIOD)
DATA = np.random.default_rng(2).bytes(4 * 1024)
CARRIER = 0.013
WEAKEST = 4  # dB. Without interference, packets are lost from 3.5 dB down.


def gaussian(random, *shape):
    return random.standard_normal((*shape, 2)).view(complex)[..., 0] / np.sqrt(2)


def turned(samples, frequency, period=PERIOD):
    return samples * np.exp(2j * np.pi * frequency / period * np.arange(len(samples)))[:, None]


def recording(random, snr_db, period=PERIOD, data=DATA):
    """Bursts back to back from the first sample to the last, so that there is no noise alone."""
    sent = turned(pskh.Sender(MODULATOR, samples_per_symbol=period).send(data), CARRIER, period)
    return sent + gaussian(random, *sent.shape) * np.sqrt(10 ** (-snr_db / 10) / 2)


def tone(random, count, frequency, db, drift=0.0, period=PERIOD):
    """Frequencies count in symbol rates, and powers from the signal's at one antenna."""
    time = np.arange(count)[:, None] / period
    turns = frequency * time + drift * time**2 / 2 + random.random(2)
    return np.sqrt(10 ** (db / 10) / period / 2) * np.exp(2j * np.pi * turns)


def band(random, count, frequency, width, db, channels=2):
    taps = scipy.signal.firwin(1001, width / PERIOD, window=("kaiser", 9))
    noise = scipy.signal.fftconvolve(gaussian(random, count + 1000, channels), taps[:, None], "valid")
    return turned(noise, frequency) * np.sqrt(10 ** (db / 10) / PERIOD / 2 / np.sum(taps**2))


def switched(samples, symbols):
    return samples * (np.arange(len(samples)) // (symbols * PERIOD) % 2)[:, None]


def received(samples, **options):
    receiver = pskh.Receiver(MODULATOR, samples.shape[1], keep_failed=True, **options)
    packets = receiver.receive(samples)
    assert [packet.outcome for packet in packets] == ["good"] * 4
    assert b"".join(packet.data for packet in packets) == DATA
    return packets


def mean_snr(packets):
    return np.mean([packet.snr_db for packet in packets])


# Each with the SNR in dB that it may cost.
INTERFERENCE = {
    "tone outside": (0, lambda r, n: tone(r, n, 0.9, 40)),
    "tone at the edge": (0, lambda r, n: tone(r, n, -0.65, 40)),
    "tone inside": (0, lambda r, n: tone(r, n, 0.21, 0)),
    "strong tone inside": (0, lambda r, n: tone(r, n, -0.33, 20)),
    "tone beside the DC": (0, lambda r, n: tone(r, n, 0.002, 0) + 3),
    "tone on the carrier": (0, lambda r, n: tone(r, n, CARRIER, 0)),
    "four tones": (
        0,
        lambda r, n: sum(tone(r, n, *t) for t in [(0.21, 0), (-0.3, 0), (0.05, -3), (0.8, 40)]),
    ),
    "drifting tone inside": (0.7, lambda r, n: tone(r, n, -0.3, 0, 1e-5)),
    "drifting tone outside": (0, lambda r, n: tone(r, n, 0.75, 40, 1e-5)),
    "switched tone inside": (0.5, lambda r, n: switched(tone(r, n, 0.21, 0), 2500)),
    "switched tone outside": (0.5, lambda r, n: switched(tone(r, n, 0.9, 40), 2500)),
    "neighbour": (0, lambda r, n: band(r, n, 1.3, 1.2, 40)),
    "narrow noise": (1.5, lambda r, n: band(r, n, 0.2, 0.05, 10)),
    "white noise from one side": (16, lambda r, n: 3.5 * gaussian(r, n, 1) * [1, 0.6j]),
    "wide noise": (7, lambda r, n: band(r, n, -0.1, 0.2, 3)),
}


@pytest.mark.parametrize("name", INTERFERENCE)
def test_packets_arrive_through_interference(random, name):
    cost, interference = INTERFERENCE[name]
    clean = recording(random, WEAKEST + cost)
    packets, expected = received(clean + interference(random, len(clean))), received(clean)
    if name != "white noise from one side":  # which is noise at each antenna, and counts in its SNR
        assert mean_snr(packets) == pytest.approx(mean_snr(expected), abs=cost + 0.2)
    for packet, other in zip(packets, expected, strict=True):
        assert packet.start == pytest.approx(other.start, abs=0.1 * PERIOD)
        assert packet.carrier == pytest.approx(CARRIER, abs=2e-5)


@pytest.mark.parametrize("period", [1.5, 2.5, 3.1416, 10.01])
def test_a_strong_tone_does_not_alias_into_the_band(random, period):
    """At the highest rate, the second tone lies one sample rate of the modulator above the band."""
    clean = recording(random, WEAKEST + 0.5, period)
    tones = sum(tone(random, len(clean), f, 40, period=period) for f in (-0.72, 0.41 * period + 0.1))
    received(clean + tones, samples_per_symbol=period)


@pytest.mark.parametrize("mix", [[[1, 0], [0, 0.1]], [[1e-3, 0], [0, 1]], [[1, 0.9], [0.9, 0.8 + 0.2j]]])
def test_unequal_and_coupled_channels_cost_nothing_and_are_reported(random, mix):
    clean, mix = recording(random, WEAKEST), np.array(mix)
    for packet, other in zip(received(clean @ mix.T), received(clean), strict=True):
        assert packet.snr_db == pytest.approx(other.snr_db, abs=0.7)
        channel = np.linalg.solve(mix, packet.paths.matrices[0])
        assert np.abs(channel) == pytest.approx(np.eye(2), abs=0.25)
        energy = np.mean(np.abs(packet.paths.matrices) ** 2)
        assert 10 * np.log10(energy / packet.paths.n0) == pytest.approx(packet.snr_db, abs=0.7)


@pytest.mark.parametrize(("dead", "level"), [(1, 0), (14, 0), (14, 0.4), (14, 1e-3), (1, 30)])
def test_dead_channels_are_as_if_they_were_not_there(random, dead, level):
    clean = recording(random, WEAKEST)
    samples = np.insert(level * gaussian(random, len(clean), dead), [0, dead // 2 + 1], clean, axis=1)
    packets = received(samples)
    if level == 0:
        assert mean_snr(packets) == pytest.approx(mean_snr(received(clean)), abs=0.3)


def test_a_fading_signal_is_not_taken_for_noise(random):
    """Whitening or a filter would show in the samples. Each gain has Clarke's spectrum, at f_D·T = 3e-3."""
    synchronizer = pskh.Synchronizer(MODULATOR, symbols=1000, rx=3)
    sent = MODULATOR.modulate(synchronizer.frame(random.integers(16, size=1000)))
    time = np.arange(len(sent))[:, None, None, None] / PERIOD
    for _ in range(8):
        angles, phases = 2 * np.pi * random.random((2, 3, 2, 12))
        gains = np.exp(2j * np.pi * 3e-3 * np.cos(angles) * time + 1j * phases).sum(axis=-1) / np.sqrt(12)
        samples = np.einsum("nrt,nt->nr", gains, sent) + 0.05 * gaussian(random, len(sent), 3)
        (burst,) = synchronizer.find(samples)
        powers = [np.mean(np.abs(x[: len(sent)]) ** 2, axis=0) for x in (burst.samples, samples)]
        assert powers[0] == pytest.approx(powers[1], rel=0.1)


@pytest.mark.parametrize(
    ("payload", "name"),
    [("random", "tone inside"), ("random", "tone outside"), ("periodic", "neighbour"), ("periodic", None)],
)
def test_the_synchronizer_gives_a_clean_burst_and_spares_a_periodic_payload(random, payload, name):
    synchronizer = pskh.Synchronizer(MODULATOR, symbols=2000)
    symbols = random.integers(16, size=2000) if payload == "random" else np.arange(2000) % 16
    samples = MODULATOR.modulate(synchronizer.frame(symbols))
    samples = samples + 0.07 * gaussian(random, *samples.shape)
    samples += INTERFERENCE[name][1](random, len(samples)) if name else 0
    (burst,) = synchronizer.find(samples * [1, 0.05])
    flat = pskh.Equalizer(MODULATOR).equalize(burst.samples, burst.paths, symbols=synchronizer.burst_length)
    assert (pskh.Detector.default(MODULATOR).detect(*flat)[synchronizer.payload] == symbols).all()


def speech(random, count):
    """Syllables of a voice whose pitch wanders, as real samples that both channels hear."""
    time = np.arange(count)
    pitch = np.cumsum(0.004 + 0.0012 * np.sin(time / 3000))
    voice = sum(np.cos(2 * np.pi * k * pitch) / k for k in range(1, 12)) * np.maximum(np.sin(time / 700), 0)
    return voice[:, None] * [1, 0.5] + 1e-3 * gaussian(random, count, 2)


NOISES = {
    "narrow": lambda r, n: band(r, n, 0.03, 0.05, 0),
    "shared": lambda r, n: band(r, n, 0.1, 0.4, 0, channels=1) + 0.004 * gaussian(r, n, 2),
    "brown": lambda r, n: scipy.signal.lfilter([1], [1, -0.99], gaussian(r, n, 2), axis=0),
    "pink": lambda r, n: scipy.signal.lfilter([1], [1, -0.7], gaussian(r, n, 2), axis=0),
    "switched": lambda r, n: switched(band(r, n, 0.1, 0.2, 0), 220) + 0.004 * gaussian(r, n, 2),
    "speech": speech,
}


@pytest.mark.parametrize("name", NOISES)
def test_the_false_alarm_rate_holds_in_coloured_noise(random, name):
    symbols, rate = 100_000, 1e-4
    synchronizer = pskh.Synchronizer(MODULATOR, symbols=1, false_alarm_rate=rate)
    assert len(synchronizer.find(NOISES[name](random, symbols * PERIOD))) <= rate * symbols


def swapped(samples):
    return samples.imag + 1j * samples.real


def test_swapped_i_and_q_are_decoded_and_reported_for_each_burst(random):
    clean = recording(random, WEAKEST)
    half = len(clean) // 2
    packets = received(np.vstack([swapped(clean[:half]), clean[half:]]))
    assert [packet.swapped_iq for packet in packets] == [True, True, False, False]
    assert [packet.carrier for packet in packets] == pytest.approx([CARRIER] * 4, abs=2e-5)


@pytest.mark.parametrize(
    ("period", "offset", "swapper"),
    [
        *(
            (*tuning, swapper)
            for tuning in [(4, 1.1), (2.5, -0.4), (4, 0.02)]
            for swapper in (None, "receiver")
        ),
        (4, 1.1, "sender"),
    ],
)
def test_a_radio_may_be_tuned_off_centre(random, period, offset, swapper):
    """It has a DC spike, and an image that is strong enough to be decoded too."""
    clean = recording(random, 40, period)
    samples = turned(clean.conj() if swapper == "sender" else clean, offset, period) + 10
    samples += 0.03 * samples.conj()
    samples = swapped(samples) if swapper == "receiver" else samples
    for packet in received(samples, samples_per_symbol=period, frequency_offset=offset):
        assert (packet.swapped_iq, packet.carrier) == (bool(swapper), pytest.approx(CARRIER, abs=1e-5))
        assert packet.snr_db > 24


def test_an_offset_beyond_the_samples_is_refused():
    with pytest.raises(pskh.ArgumentError, match=r"fits only up to 1\.375"):
        pskh.Receiver(MODULATOR, frequency_offset=1.4)


@pytest.mark.parametrize(("period", "offset"), [(4, 0), (2, 0), (9.3, 0), (4, -1)])
@pytest.mark.parametrize("size", [1, 1024])
def test_a_packet_comes_by_the_last_sample_of_its_burst_however_the_stream_is_cut(
    random, period, offset, size
):
    receiver = pskh.Receiver(MODULATOR, samples_per_symbol=period, frequency_offset=offset)
    burst = recording(random, 20, period, DATA[:size])
    for quiet in range(0, int(400 * period), int(81 * period)):
        samples = np.vstack([0.07 * gaussian(random, quiet, 2), burst])
        samples = turned(samples + tone(random, len(samples), 0.3, 0, period=period), offset, period)
        receiver.reset()
        (whole,) = receiver.process(samples)
        receiver.reset()
        (cut,) = (packet for piece in np.array_split(samples, 30) for packet in receiver.process(piece))
        assert whole.data == DATA[:size]
        assert cut[:-2] == whole[:-2]


def as_wav(samples):
    """As a recorder begins one whose length it does not know."""
    with wave.open(file := io.BytesIO(), "wb") as wav:
        wav.setparams((4, 2, 48000, 10**8, "NONE", ""))
        wav.writeframesraw(encoded(samples, "ci16_le"))
        return file.getvalue()


@pytest.mark.parametrize("kind", ["cf32", "wav"])
def test_the_command_writes_and_lists_a_packet_while_its_pipe_pauses(bursts, message, kind):
    line = [sys.executable, "-m", "pskh", "receive", *LINK.split(), "-", "-o", "-", "--format", kind]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(line, bufsize=0, **pipes) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.daemon = True
        watchdog.start()
        process.stdin.write(as_wav(bursts[:BURST]) if kind == "wav" else bursts[:BURST].tobytes())
        for pipe, wanted in ((process.stdout, message[:100]), (process.stderr, b"good")):
            content = b""
            while wanted not in content:
                content += os.read(pipe.fileno(), 4096) or pytest.fail("it has ended")
        assert process.poll() is None
        watchdog.cancel()
        process.communicate()


def test_the_command_takes_the_offset_or_the_frequencies(command, bursts, message):
    capture = {"core:sample_start": 0, "core:frequency": 434.17e6}
    write_sigmf("a", swapped(turned(bursts, -1)).astype(np.complex64), captures=[capture], sample_rate=1e6)
    assert "tuned to 434170000 Hz, so give --frequency" in command(f"{RECEIVE} a").err
    for options in (
        "--frequency 433.92e6",
        "--frequency-offset -250e3",
        "--frequency 1e6 --radio-frequency 1.25e6",
    ):
        assert [burst["swapped_iq"] for burst in command.json(f"{RECEIVE} a {options}")["bursts"]] == [
            True
        ] * 5
        assert Path("out").read_bytes() == message
    assert "yes" in command.out(f"{RECEIVE} a --frequency 433.92e6").split()


def test_the_command_names_the_frequency_that_it_lacks(command, bursts):
    captures = [{"core:sample_start": 10 * i, "core:frequency": 1e6 + i} for i in range(2)]
    write_sigmf("retuned", bursts, captures=captures, sample_rate=1e6)
    write_sigmf("bare", bursts)
    assert "has captures at 2 frequencies" in command.error(f"{RECEIVE} retuned --frequency 1e6")
    assert "needs --radio-frequency" in command.error(f"{RECEIVE} bare --frequency 1e6")
    assert "needs --frequency" in command.error(f"{RECEIVE} bare --radio-frequency 1e6")
    assert "needs --sample-rate" in command.error(f"{RECEIVE} bare --frequency-offset 1e3")
    assert "not both" in command.error(f"{RECEIVE} bare --frequency 1e6 --frequency-offset 1e3")
