"""The sender and the receiver as Python objects."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pskh


@pytest.fixture
def rrc(code):
    return pskh.Modulator.rrc(code, samples_per_symbol=4)


def joined(packets):
    return b"".join(packet.data for packet in packets)


def test_a_message_passes_multipath_and_offsets_behind_a_peak_reducer(si, random):
    data = random.bytes(700)
    sent = pskh.Sender(si, pskh.PeakReducer(si), code_rate=0.5, packet_size=256).send(data, message=9)
    channel = pskh.Channel.multipath(2, 3, delays=[0, 2]).with_offsets(delay=40, carrier=0.04, clock_ppm=-70)
    channel.set_samples_per_symbol(8)
    channel.set_n0(0.02)
    packets = pskh.Receiver(si, rx=3).receive(channel.process(sent, flush=True))
    assert joined(packets) == data
    assert [packet[1:7] for packet in packets] == [("good", 9, i, 3, 256 * i, 0.5) for i in range(3)]
    assert packets[0].carrier == pytest.approx(0.04, abs=1e-4)
    assert packets[0].paths.matrices.shape[1:] == (3, 2)
    assert np.ptp(packets[0].paths.delays[:2]) == pytest.approx(2, abs=0.1)


def test_streams_give_what_whole_calls_give(rrc, random):
    data, sender, receiver = random.bytes(100), pskh.Sender(rrc, packet_size=30), pskh.Receiver(rrc)
    sender.set_message(4, len(data))
    pieces = [sender.process(data[:45]), sender.send(b"between")[:0]]
    pieces += [sender.process(np.frombuffer(data[45:], np.uint8)), sender.flush()]
    np.testing.assert_array_equal(np.concatenate(pieces), sender.send(bytearray(data), 4))

    chunks = np.array_split(np.concatenate(pieces), 13)
    early = [packet for chunk in chunks[:6] for packet in receiver.process(chunk)]
    for each in (copy.copy(receiver), receiver):
        late = [packet for chunk in chunks[6:] for packet in each.process(chunk)]
        assert joined(early + late + each.flush()) == data
        assert each.counts == {"good": 4, "damaged": 0, "unreadable": 0, "foreign": 0}


def test_failed_bursts_are_given_only_on_request(rrc):
    sent = pskh.Sender(rrc, packet_size=100).send(bytes(100))
    sent[len(sent) // 2 :] = 0
    receiver = pskh.Receiver(rrc)
    assert receiver.receive(sent) == []
    assert "damaged" in receiver.hint
    (packet,) = pskh.Receiver(rrc, keep_failed=True).receive(sent)
    assert packet[:6] == (None, "damaged", None, 0, None, None)


def test_pickles_keep_the_settings_and_threads_share_the_objects(rrc):
    made = pskh.Sender(rrc, code_rate=0.8, samples_per_symbol=3.3), pskh.Receiver(rrc, samples_per_symbol=3.3)
    sender, receiver = pickle.loads(pickle.dumps(made))
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda i: receiver.receive(sender.send(bytes([i]) * 50)), range(8)))
    assert [(packet.data, packet.code_rate) for (packet,) in results] == [
        (bytes([i]) * 50, 0.8) for i in range(8)
    ]


def test_a_sample_that_is_no_number_gives_a_warning_and_the_packet(rrc):
    sent = pskh.Sender(rrc).send(b"still here")
    sent[900, 1] = np.nan
    with pytest.warns(pskh.NotFiniteWarning):
        assert joined(pskh.Receiver(rrc).receive(sent)) == b"still here"


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda m: pskh.Sender(m).send("text"), TypeError, "must be bytes"),
        (lambda m: pskh.Sender(m).send(np.arange(3)), TypeError, "uint8"),
        (lambda m: pskh.Sender(m, code_rate=0.3), pskh.ArgumentError, "1/3 to 0.95"),
        (lambda m: pskh.Sender(m, packet_size=1025), pskh.ArgumentError, "packet_size"),
        (lambda m: pskh.Sender(m, samples_per_symbol=0), pskh.ArgumentError, "samples_per_symbol"),
        (lambda m: pskh.Receiver(m, max_delay=25), pskh.ArgumentError, "max_delay"),
        (lambda m: pskh.Receiver(m).receive(np.zeros((9, 3))), pskh.ArgumentError, "samples"),
        (lambda m: pskh.Receiver(m.constellation), TypeError, "modulator"),
    ],
)
def test_a_mistake_is_named(rrc, call, error, words):
    with pytest.raises(error, match=words):
        call(rrc)
