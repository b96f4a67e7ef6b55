"""A transmitter and its receiver, for use within a simulator of your own."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal, TypedDict, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._arguments import Signal
from ._handle import Getter, Handle, call, or_null, output
from ._library import ffi, lib
from ._stream import buffer
from .amplifier import Amplifier
from .channel import Paths
from .code import Code, Decoded, raising
from .detector import Detector
from .errors import ArgumentError
from .estimator import Estimator
from .load_modulator import LoadModulator
from .meters import Meter, Supply
from .modulator import Modulator
from .peak_reducer import PeakReducer
from .synchronizer import Synchronizer

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

_Function = TypeVar("_Function", bound=Callable[..., None])
Interleaver = Literal["random", "ranked", "nr", "none"]
_INTERLEAVERS = {name: getattr(lib, f"PSKH_INTERLEAVER_{name.upper()}") for name in get_args(Interleaver)}


class Stages(TypedDict, total=False):
    """What a link has besides its detector. C has a setter for each; in this order none is fitted twice."""

    code: Code | None
    words: int | None
    interleaver: Interleaver | None
    demap_iterations: int | None
    max_log: bool | None
    frame_length: int | None
    estimator: Estimator | None
    synchronizer: Synchronizer | None
    peak_reducer: PeakReducer | None
    load_modulator: LoadModulator | None
    amplifier: Amplifier | None
    supply: Supply | None


def shows_stages(function: _Function) -> _Function:
    """Lets help() name the keywords that a function takes as **stages."""
    signature = inspect.signature(function)
    stages = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in Stages.__annotations__.items()
    ]
    own = list(signature.parameters.values())[:-1]
    vars(function)["__signature__"] = signature.replace(parameters=own + stages)
    return function


class Written(Handle):
    """An object that writes itself as text."""

    _changes = False  # calls take place on copies
    _code: Code | None  # the caller's own, which no text can hold

    def _parse(self, text: str | bytes, *given: Handle | None) -> "Self":
        if not isinstance(text, str | bytes):
            raise TypeError(f"text is of type {type(text).__name__}; it must be a string or bytes")
        data = text.encode(errors="replace") if isinstance(text, str) else text
        return self._open(self._function("parse"), data, len(data), *map(or_null, given))

    def text(self) -> str:
        """Gives every setting exactly, for `parse`."""
        room = ffi.new("char[]", output(self._function("text"), self, None, 0) + 1)
        output(self._function("text"), self, room, len(room))
        return bytes(ffi.string(room)).decode()

    @contextmanager
    def _at_work(self) -> Iterator["Self"]:
        with raising(self._code), self._spare() as spare:
            yield spare

    def __repr__(self) -> str:
        keys = "|".join(
            ["constellation", "layers", "modulator", "detector", *Stages.__annotations__, "channel|offsets"]
        )
        lines = re.findall(rf"(?m)^(?:{keys}) (?!none$|default$|random$|0$).*", self.text())
        return f"<{type(self).__name__}: {'; '.join(lines)}>"


class Link(Written):
    """Every setting of a transmitter and its receiver, and both ends at work on one frame at a time.

    Through a channel of your own, it has the error rate of its `Simulation`. Links with one text are equal.

    Args:
        modulator: The transmitter.
        detector: By default, the one that suits the modulator best.
        code: A frame is then one block. Its word is interleaved, and mapped by the modulator's labels.
        words: The code words of a block, by default one. Those that are decoded are cancelled for the others.
        interleaver: "random" by default; "ranked" for QAM, which gives a word's first bits the most reliable
            places and each word its own antennas; "nr" for that of TS 38.212; or "none".
        demap_iterations: How often a block is demapped and decoded at most. By default once, and on multipath
            3 times, where the equaliser gains from the decoder too.
        max_log: Whether the demapper gives max-log LLRs in place of exact ones.
        peak_reducer: It goes behind the modulator. Its default EVM follows the code.
        load_modulator: It comes next, and is tuned for what reaches it.
        amplifier: It comes last. The receiver allows for the gains and the distortion of all three.
        supply: What the transmitter draws, for `supply_db`. It changes no sample.
        estimator: Its pilots go ahead of each frame, and their estimate takes the place of the channel.
        synchronizer: With it the receiver is told nothing. The link decides its payload and its antennas.
        frame_length: In symbols, without a code. By default a frame is as long as what you pass, but a
            simulation and a receiver that finds paths take 100.
    """

    _kind = "link"

    antennas = Getter(int, "The number of transmit antennas.")
    samples_per_symbol = Getter(int, "The modulator's oversampling.")
    bits_per_symbol = Getter(int, "The bits of a symbol's label.")
    frame_length = Getter(int, "The symbols of a frame, without pilots and preamble; 0 if that is open.")
    bits = Getter(int, "The bits that a frame carries, with a code its information bits; 0 if that is open.")
    code_bits = Getter(int, "The bits of a frame's code words; 0 without a code.")
    bit_energy = Getter(float, "Eb at the transmitter. Times the channel's power gain, it is that of Eb/N0.")

    @shows_stages
    def __init__(
        self, modulator: Modulator, *, detector: Detector | None = None, **stages: "Unpack[Stages]"
    ) -> None:
        given: dict[str, Any] = {name: value for name, value in stages.items() if value is not None}
        for name in stages.keys() - Stages.__annotations__:
            raise TypeError(f"got an unexpected keyword argument {name!r}")
        if "interleaver" in given:
            given["interleaver"] = _arguments.choice("interleaver", given["interleaver"], _INTERLEAVERS)
        _arguments.optional("demap_iterations", given.get("demap_iterations"))
        self._open(lib.pskh_link_create, modulator)._set("detector", detector)
        for name in Stages.__annotations__:
            self._set(name, given.get(name))
        self._code = given["code"] if "code" in given and given["code"]._callbacks else None

    @classmethod
    def parse(cls, text: str, code: Code | None = None) -> "Link":
        """Makes the link of a link's or a simulation's `text`. If that names a custom `code`, give it too."""
        link = cls.__new__(cls)._parse(text, code)
        link._code = code
        return link

    def _send(self, function: Any, bits: ArrayLike, rows: Callable[[int], int]) -> Signal:
        array = _arguments.shaped("bits", _arguments.indices("bits", bits, 2, np.uint8), self.bits or "bits")
        signal = np.empty((rows(len(array)), self.antennas), np.complex64)
        with self._at_work() as spare:
            output(function, spare, array, len(array), signal, len(signal))
        return signal

    def output_size(self, count: int) -> int:
        """Tells the samples of a frame of so many bits, or 0 if they make none."""
        return int(call(lib.pskh_link_output_size, self, count))

    def transmit(self, bits: ArrayLike) -> Signal:
        """Gives the waveform of one frame with its ramps, as (samples, tx)."""
        return self._send(lib.pskh_link_transmit, bits, self.output_size)

    def map(self, bits: ArrayLike) -> Signal:
        """Gives the points of one frame as (symbols, tx), for a waveform of your own such as OFDM."""
        return self._send(lib.pskh_link_map, bits, lambda n: self.frame_length or n // self.bits_per_symbol)

    def supply_db(self, meter: Meter) -> float:
        """Gives `meter.supply_db` with the link's supply and amplifier."""
        return float(output(lib.pskh_link_supply_db, self, meter))

    def receive(
        self,
        received: ArrayLike,
        H: ArrayLike | Paths | None = None,
        n0: float | None = None,
        *,
        hold: int | None = None,
        distortion: float = 0,
    ) -> Decoded:
        """Gives the bits of one frame. Without a code, `extrinsic` is empty and `valid` says it was found.

        Args:
            received: As (samples, rx), from where a path of delay 0 brings the transmitter's first sample.
            H: The channel behind the amplifier: (rx, tx), or if it changes (steps, rx, tx); or `Paths`,
                whose matrices may have steps too. None leaves it to the estimator or the synchroniser.
            n0: The noise variance, which a code needs with `H`. By default it is that of the `Paths`.
            hold: The symbols that each step lasts; 1 by default.
            distortion: The energy of the distortion that stages of your own add, over that of the signal.
        """
        signal = _arguments.signal("received", received)
        return self._decode(lib.pskh_link_receive, signal, H, n0, hold, distortion)

    def demap(
        self,
        observations: ArrayLike,
        H: ArrayLike,
        n0: float | None = None,
        *,
        hold: int | None = None,
        distortion: float = 0,
    ) -> Decoded:
        """Does what `receive` does with y = H·x + w, as (symbols, rx), for each vector of `map`."""
        signal = _arguments.signal("observations", observations)
        return self._decode(lib.pskh_link_demap, signal, H, n0, hold, distortion)

    def _decode(
        self, function: Any, signal: Signal, H: Any, n0: float | None, hold: int | None, distortion: float
    ) -> Decoded:
        shape = [signal.shape[1], self.antennas]
        state = ffi.new("pskh_channel_state *", {"size": ffi.sizeof("pskh_channel_state"), "rx": shape[0]})
        if isinstance(H, Paths):
            delays = _arguments.shaped("delays", _arguments.reals("delays", H.delays), "paths")
            state.delays, state.paths = ffi.from_buffer("double[]", delays), len(delays)
            shape, H, n0 = [len(delays), *shape], H.matrices, H.n0 if n0 is None else n0
        if H is not None:
            steps = ["steps"] * (_arguments.complexes("H", H).ndim > len(shape))
            matrices = _arguments.matrices("H", H, *steps, *shape)
            state.matrices, state.steps = buffer(matrices), len(matrices) if steps else 1
            if not state.steps:
                raise ArgumentError(f"H has shape {matrices.shape}; it must have one step or more")
            if n0 is None and self.code_bits:
                raise ArgumentError("n0 is missing; with H, a coded link needs the noise variance too")
        state.hold = _arguments.optional("hold", hold)
        state.n0 = _arguments.real("n0", 0 if n0 is None else n0)
        state.distortion = _arguments.real("distortion", distortion)
        bits = np.empty(self.bits or len(signal) * self.bits_per_symbol, np.uint8)
        extrinsic, valid = np.empty(self.code_bits, np.float32), np.empty((), np.bool_)
        written = ffi.new("size_t *")
        with self._at_work() as spare:
            call(function, spare, signal, len(signal), state, bits, len(bits), written, extrinsic, valid)
        return Decoded(bits[: written[0]].copy(), extrinsic, valid)

    def __eq__(self, other: object) -> bool:
        return self.text() == other.text() if isinstance(other, Link) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.text())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).parse, (self.text(), self._code)


def as_link(source: Link | Modulator, **stages: Any) -> Link:
    """Takes a link, or fills one in from a modulator and stages."""
    if not isinstance(source, Link):
        return Link(source, **stages)
    for name in (name for name, value in stages.items() if value is not None):
        raise ArgumentError(f"{name} does not go with a link; give it to Link(), or give a modulator")
    return source
