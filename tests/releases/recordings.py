"""Recordings that a release sent, for every modulator and on both sides of each choice of a base graph."""

import contextlib
import hashlib

import numpy as np

from releases import outputs, stored

_QAM = "qam:1x256 --samples-per-symbol 2"
_POINTS = "catalog:2x16 --revision 1"

# The options of both ends, those of the sender alone, and the bytes of the message. A block has 14 bytes
# more than its packet. A choice of the base graph by K changes behind 22 and 464 bytes, and one by K − 16
# behind 24 and 466. The last packet of each message is one byte shorter than the first.
_RECORDINGS = {
    "rrc": (f"{_POINTS} --samples-per-symbol 2", "--packet-size 23 --code-rate 0.9", 45),
    "sinc2": (f"{_POINTS} --modulator sinc2 --samples-per-symbol 3", "--packet-size 24 --code-rate 0.9", 24),
    "t2": (f"{_POINTS} --modulator t2 --samples-per-symbol 3", "--packet-size 23 --code-rate 0.8", 23),
    "si": (f"{_POINTS} --modulator si --sample-rate 1.7e6 --symbol-rate 1e6", "--reduce-peaks", 40),
    "pulse": ("papsk:1x8 --pulse pulse.txt --samples-per-symbol 2", "--code-rate 1/3", 0),
    "bytes-25-24": (_QAM, "--packet-size 25 --code-rate 0.95", 49),
    "bytes-465-464": (_QAM, "--packet-size 465", 929),
    "bytes-467-466": (_QAM, "--packet-size 467", 933),
    "rate-160": (_QAM, "--code-rate 160/240", 226),
    "rate-161": (_QAM, "--code-rate 161/240", 226),
    "bytes-1024": (_QAM, "", 1024),
}


def message(name, length):
    return hashlib.shake_128(name.encode()).digest(length)


def record(folder):
    (folder / "recordings").mkdir()
    entries = {}
    with contextlib.chdir(folder / "recordings"):
        np.savetxt("pulse.txt", [0.1, 0.5, 1, 0.5, 0.1], fmt="%g")
        for name, (link, sender, length) in _RECORDINGS.items():
            (letter := folder / "letter").write_bytes(message(name, length))
            sent = outputs.of_command(f"send {link} {letter} {sender} -o {name}")
            entries[name] = {"link": link, "bytes": length, "packets": sent["packets"]}
            letter.unlink()
    stored.write(folder / "recordings.json", entries)
