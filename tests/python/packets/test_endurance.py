"""Long streams, and a link through software that others wrote."""

import hashlib
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from letters import LINK

import pskh
from project import ROOT, command_cost, run

SYSTEM_PYTHON = "/usr/bin/python3"  # Debian's GNU Radio is built for it
HAS_GNU_RADIO = shutil.which("gnuradio-config-info") and list(
    Path("/usr/lib/python3").glob("*/_cffi_backend*")
)
BLOCK = 10**6


def flowgraph(tmp_path, *options):
    return run(SYSTEM_PYTHON, ROOT / "examples" / "flowgraph.py", *options, cwd=tmp_path, HOME=tmp_path)


@pytest.mark.skipif(not HAS_GNU_RADIO, reason="./dev release installs GNU Radio")
def test_a_few_packets_pass_gnu_radio(tmp_path):
    report = flowgraph(tmp_path, "--bytes", 20000, "--poor-radio")
    assert "20 of 20 with I and Q swapped" in report
    assert "20000 bytes arrived intact" in report
    assert float(re.search(r"clock error (\S+) ppm", report)[1]) == pytest.approx(40, abs=10)


@pytest.mark.slow
@pytest.mark.parametrize("antennas", [2, 3])
@pytest.mark.parametrize("modulator", ["rrc", "si"])
def test_a_megabyte_passes_gnu_radio(tmp_path, modulator, antennas):
    assert "1048576 bytes arrived intact" in flowgraph(
        tmp_path, "--modulator", modulator, "--antennas", antennas
    )


@pytest.mark.slow
def test_a_megabyte_passes_a_poor_radio_in_gnu_radio(tmp_path):
    assert "1048576 bytes arrived intact" in flowgraph(tmp_path, "--poor-radio")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["rrc", "si"])
def test_1e8_samples_of_noise_give_no_burst_and_the_next_packet_is_good(code, random, name):
    modulator = getattr(pskh.Modulator, name)(code, samples_per_symbol=2)
    receiver = pskh.Receiver(modulator, keep_failed=True)

    def noise(count):
        return 0.1 * random.standard_normal((count, 4), np.float32).view(np.complex64)

    for _ in range(100):
        assert receiver.process(noise(BLOCK)) == []
    sent = pskh.Sender(modulator).send(b"at last")
    (packet,) = receiver.receive(sent + noise(len(sent)))
    assert (packet.data, packet.start) == (b"at last", pytest.approx(100 * BLOCK, abs=0.1))


@pytest.mark.slow
def test_a_recording_beyond_512_mib_has_its_hash_and_takes_no_more_memory(command, random):
    memories = []
    for size in (400_000, 4_000_000):
        data = random.bytes(size)
        Path("file").write_bytes(data)
        lines = f"send {LINK} file -o a", f"receive {LINK} a -o out --json"
        memories.append([command_cost(line)[1] for line in lines])
        assert Path("out").read_bytes() == data
    recording = Path("a.sigmf-data")
    assert recording.stat().st_size > 512 * 2**20
    with recording.open("rb") as file:
        assert hashlib.file_digest(file, "sha512").hexdigest() in Path("a.sigmf-meta").read_text()
    recording.unlink()
    assert memories[1] == pytest.approx(memories[0], rel=0.03)
