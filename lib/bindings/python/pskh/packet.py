"""A small modem: a sender turns bytes into bursts, and a receiver turns samples into packets."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._arguments import Signal
from ._finder import BurstFinder
from ._handle import Getter, call, recorded
from ._library import DEFAULT, ffi, lib
from ._stream import Stream
from .channel import Paths
from .link import Link, as_link
from .modulator import Modulator
from .peak_reducer import PeakReducer

_Bytes = bytes | bytearray | memoryview | NDArray[np.uint8]
_OUTCOMES = {
    lib.PSKH_OUTCOME_GOOD: "good",
    lib.PSKH_OUTCOME_DAMAGED: "damaged",
    lib.PSKH_OUTCOME_UNREADABLE: "unreadable",
    lib.PSKH_OUTCOME_FOREIGN: "foreign",
}


class Packet(NamedTuple):
    """A burst that was found, and what it carried. What is unknown is None.

    Only with the `outcome` "good" does it have `data`, which lies `offset` bytes into the message with the
    number `message`. It is number `sequence` of that message's `total` packets. `start` and `duration` are in
    samples of the stream. `carrier` and `clock_ppm` are as in `Channel.with_offsets`. With `swapped_iq`, the
    samples had I and Q swapped, and the other fields hold with them swapped back.
    """

    data: bytes | None
    outcome: str
    message: int | None
    sequence: int | None
    total: int | None
    offset: int | None
    code_rate: float | None
    start: float
    duration: float
    carrier: float
    clock_ppm: float
    snr_db: float
    paths: Paths
    swapped_iq: bool = False


def _byte_array(data: _Bytes) -> NDArray[np.uint8]:
    if isinstance(data, bytes | bytearray | memoryview):
        return np.frombuffer(bytes(data), np.uint8)
    if isinstance(data, np.ndarray) and data.dtype == np.uint8 and data.ndim == 1:
        return np.ascontiguousarray(data)
    raise TypeError(f"data is of type {type(data).__name__}; it must be bytes, or a vector of uint8")


def message_number(start: int, data: _Bytes) -> int:
    """Hashes a message. `start` is its packet size, or the result for the pieces ahead of this one."""
    array = _byte_array(data)
    return int(call(lib.pskh_message_number, start, array, len(array)))


class Sender(Stream[Signal]):
    """Cuts messages into packets, and gives the samples of their bursts.

    Args:
        modulator: The transmitter, or a `Link` with its peak reducer and its amplifier.
        peak_reducer: One that was made for the modulator. Its default EVM follows the code rate.
        code_rate: Of the payload: 1/3 to 0.95, in steps of 1/240.
        packet_size: The bytes of each packet but a message's last, up to 1024.
        samples_per_symbol: The sample rate over the symbol rate, if that is not the modulator's.
    """

    _kind = "sender"

    @recorded
    def __init__(
        self,
        modulator: Link | Modulator,
        peak_reducer: PeakReducer | None = None,
        *,
        code_rate: float = DEFAULT.code_rate,
        packet_size: int = DEFAULT.packet_size,
        samples_per_symbol: float | None = None,
    ) -> None:
        ratio = _arguments.optional_real("samples_per_symbol", samples_per_symbol, "above 0")
        self._open(lib.pskh_sender_create_from_link, as_link(modulator, peak_reducer=peak_reducer), ratio)
        call(lib.pskh_sender_set_code_rate, self, code_rate)
        call(lib.pskh_sender_set_packet_size, self, packet_size)
        self._antennas = modulator.antennas

    def _room(self, count: int) -> tuple[Signal]:
        return (np.empty((count, self._antennas), np.complex64),)

    def send(self, data: _Bytes, message: int | None = None) -> Signal:
        """Gives the bursts of one whole message, apart from the object's own stream.

        A receiver joins the packets that have one `message` number. By default it is a hash of the data.
        """
        array = _byte_array(data)
        if message is None:
            message = message_number(self._arguments["packet_size"], array)
        with self._spare() as spare:
            spare.set_message(message, len(array) or None)
            return spare._run(array, flush=True)

    def set_message(self, message: int, length: int | None = None) -> None:
        """Numbers the stream's next message, in place of a random number.

        With its `length` in bytes, each packet tells their total.
        """
        call(lib.pskh_sender_set_message, self, message, length or 0)

    def process(self, data: _Bytes) -> Signal:
        """Takes a message's next bytes, and gives the burst of each packet that further bytes follow."""
        return self._run(_byte_array(data), flush=False)

    def flush(self) -> Signal:
        """Ends the message, and gives its last burst. The next message has the next number."""
        return super().flush()


class Receiver(BurstFinder[Packet]):
    """Finds bursts in an endless stream of samples, and gives their packets.

    Args:
        modulator: One like the sender's, but for its samples per symbol and its span. A `Link` also brings
            its detector and its demapper.
        rx: Receive antennas; by default as many as transmit.
        samples_per_symbol: The sample rate over the symbol rate, if that is not the modulator's.
        frequency_offset: For a radio that is tuned off-centre: the sender's centre frequency less the
            radio's, times the symbol period. A packet's `carrier` counts from there.
        max_delay: The longest time between two paths in symbol periods, up to 24.
        max_carrier: The largest carrier offset, times the symbol period.
        max_clock_ppm: The largest clock error.
        keep_failed: Whether it also gives the bursts that brought no data. They are always counted.
    """

    _kind = "receiver"

    hint = Getter(str, "Why no packet has been good, as far as the bursts show it; else empty.", reading=True)

    @recorded
    def __init__(
        self,
        modulator: Link | Modulator,
        rx: int | None = None,
        *,
        samples_per_symbol: float | None = None,
        frequency_offset: float | None = None,
        max_delay: float = DEFAULT.max_delay,
        max_carrier: float = DEFAULT.max_carrier,
        max_clock_ppm: float = DEFAULT.max_clock_ppm,
        keep_failed: bool = False,
    ) -> None:
        ratio = _arguments.optional_real("samples_per_symbol", samples_per_symbol, "above 0")
        link = as_link(modulator)
        self._tx, self._rx = link.antennas, _arguments.whole("rx", link.antennas if rx is None else rx)
        self._open(lib.pskh_receiver_create_from_link, link, self._rx, ratio, max_delay)
        call(lib.pskh_receiver_set_range, self, max_carrier, max_clock_ppm)
        if frequency_offset is not None:
            call(lib.pskh_receiver_set_frequency_offset, self, frequency_offset)
        self._keep_failed = _arguments.flag("keep_failed", keep_failed)

    @property
    def counts(self) -> dict[str, int]:
        """The bursts since it was made or reset: "good", "damaged", "unreadable" and "foreign" ones."""
        with self._lock:
            return {name: lib.pskh_receiver_count(self._pointer, code) for code, name in _OUTCOMES.items()}

    def receive(self, samples: ArrayLike) -> list[Packet]:
        """Gives the packets of a whole recording: it is `process` and then `flush`."""
        with self._lock:
            return self.process(samples) + self.flush()

    def _wanted(self, items: list[Packet]) -> list[Packet]:
        return [packet for packet in items if self._keep_failed or packet.data is not None]

    def _item(self, found: Any) -> Packet | None:
        if found.outcome == lib.PSKH_OUTCOME_NONE:
            return None
        is_good, has_header = found.outcome == lib.PSKH_OUTCOME_GOOD, found.code_rate > 0
        return Packet(
            bytes(ffi.buffer(found.bytes, found.count)) if is_good else None,
            _OUTCOMES[found.outcome],
            found.message if is_good else None,
            found.sequence if has_header else None,
            found.total or None,
            found.offset if is_good else None,
            found.code_rate or None,
            found.start,
            found.duration,
            found.carrier,
            found.clock_ppm,
            found.snr_db,
            self._paths(found),
            bool(found.swapped_iq),
        )
