"""Monte-Carlo simulation of a whole link."""

import os
import pickle
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._handle import Handle, call, output, recorded
from ._jobs import Jobs
from ._library import FilePath, ffi, lib, path_argument, text, warn
from ._progress import Progress, callback, listener, relay
from .amplifier import Amplifier
from .channel import Channel
from .code import Code
from .detector import Detector
from .error_rates import CodedOperatingPoint, ErrorRates, OperatingPoint
from .errors import ArgumentError
from .estimator import Estimator
from .modulator import Modulator
from .peak_reducer import PeakReducer
from .synchronizer import Synchronizer

_MULTIPATH_DEMAPPINGS = 3
_INTERLEAVERS = {
    "random": lib.PSKH_INTERLEAVER_RANDOM,
    "nr": lib.PSKH_INTERLEAVER_NR,
    "none": lib.PSKH_INTERLEAVER_NONE,
}


class Simulation(Handle):
    """A link, and the settings of its simulation.

    A frame is one burst of random symbols over one frame of the channel. It depends only on the seed and on
    its number, so the counts are the same on any number of threads or machines.

    Args:
        modulator: The transmitter.
        channel: Its N0 and its place in the frame play no part. Multipath brings in an equaliser, and offsets
            a synchroniser too.
        detector: By default, the one that suits the modulator best.
        seed: Selects symbols, fading and noise. By default it is the channel's.
        frame_length: In symbols; 100 by default. With a code, a frame is one block.
        precision: A run stops when half the SER's interval is this share of the SER; 0.1 by default. With
            a code, it is that of the BLER.
        max_frames: A run stops here at the latest. The default makes 1e8 symbols, rounded up to whole passes
            through a sequence of matrices. A run that must end within a pass gives a `RuntimeWarning`.
        frames: The exact number of frames to run, in place of `precision` and `max_frames`.
        waveform: Whether to run modulator and demodulator even where the faster symbol-rate model holds.
        peak_reducer: It goes behind the modulator. The receiver knows its gain. Its default EVM follows the
            code, so measure the peaks with `PeakReducer(modulator, code_rate=code.k / code.n)`.
        amplifier: It goes behind the modulator and the peak reducer, and implies `waveform`.
        estimator: Its estimate from pilots takes the place of the true H, or of the true paths.
        synchronizer: With it the receiver is told nothing, and a missed burst counts as an error. The link
            decides its payload and its antennas.
        code: Its words are interleaved and mapped by the modulator's labels. Eb counts information bits.
        interleaver: "random" by default; "nr" for that of TS 38.212, which gives each position of a label one
            part of the word; or "none".
        demap_iterations: How often a block is demapped and decoded at most. By default once, and on multipath
            3 times, where the equaliser gains from the decoder too.
        importance_sampling: Whether to draw bad channels more often. The rates stay unbiased.
        threads: By default one for each CPU that the process may use, or one for each task of an executor.
        checkpoint: A file that keeps the counts, and from which a broken run goes on.
    """

    _kind = "simulation"
    _changes = False  # runs take place on copies

    @recorded
    def __init__(
        self,
        modulator: Modulator,
        channel: Channel,
        detector: Detector | None = None,
        *,
        seed: int | None = None,
        frame_length: int | None = None,
        precision: float | None = None,
        max_frames: int | None = None,
        frames: int | None = None,
        waveform: bool = False,
        peak_reducer: PeakReducer | None = None,
        amplifier: Amplifier | None = None,
        estimator: Estimator | None = None,
        synchronizer: Synchronizer | None = None,
        code: Code | None = None,
        interleaver: Literal["random", "nr", "none"] | None = None,
        demap_iterations: int | None = None,
        importance_sampling: bool = False,
        threads: int | None = None,
        checkpoint: FilePath | None = None,
    ) -> None:
        if frames is not None:
            if precision is not None or max_frames is not None:
                raise ArgumentError("frames fixes the length of a run; leave out precision and max_frames")
            precision, max_frames = 0, _arguments.optional("frames", frames)
        if code is None and (interleaver is not None or demap_iterations not in (None, 1)):
            raise ArgumentError("interleaver and demap_iterations need a code")
        detector = Detector.default(modulator) if detector is None else detector
        self._open(lib.pskh_simulation_create, modulator, channel, detector)
        self._set("seed", seed)
        if code is not None:
            if demap_iterations is None:
                demap_iterations = 1 if channel._longest_delay is None else _MULTIPATH_DEMAPPINGS
            order = _arguments.choice(
                "interleaver", "random" if interleaver is None else interleaver, _INTERLEAVERS
            )
            call(lib.pskh_simulation_set_code, self, code, order, demap_iterations)
        self._set("frame_length", frame_length)
        self._set("precision", precision)
        self._set("max_frames", _arguments.optional("max_frames", max_frames))
        self._set("waveform", waveform)
        self._set("peak_reducer", peak_reducer)
        self._set("amplifier", amplifier)
        self._set("estimator", estimator)
        self._set("synchronizer", synchronizer)
        self._set("importance_sampling", importance_sampling)
        self._set("threads", threads)
        self._set("checkpoint", None if checkpoint is None else path_argument(os.path.abspath(checkpoint)))
        lines = text(lib.pskh_simulation_description(self._pointer)).splitlines()
        self._description = dict(line.partition(" ")[::2] for line in lines)

    @property
    def description(self) -> dict[str, str]:
        """The version, the kernel set, the seed, the fingerprint and the settings that decide the counts."""
        return dict(self._description)

    @contextmanager
    def _runner(
        self, progress: Progress, title: str, executor: Executor | None = None
    ) -> Iterator["Simulation"]:
        code: Code | None = self._arguments["code"]
        raising = nullcontext() if code is None else code._raising()
        with listener(progress, title) as hear, raising, self._spare() as spare:
            jobs = None if executor is None else Jobs(executor, pickle.dumps(self._for_workers()), hear)
            with callback(jobs.hear if jobs else hear, title, jobs.run if jobs else None) as report:
                call(lib.pskh_simulation_set_progress, spare, report, None)
                call(lib.pskh_simulation_set_executor, spare, relay.relay_jobs if jobs else ffi.NULL, None, 0)
                yield spare

    def _rates(self, struct: Any) -> ErrorRates:
        description = self.description
        if struct.ebn0_db > float(description.get("waveform_above_db", "inf")) and not struct.outdated:
            description["signal"] = "waveform"
        return ErrorRates._from_c(struct, description)

    def _sequence_coverage(self) -> float:
        """Gives the share of a sequence's matrices that a run has frames for."""
        channel: Channel = self._arguments["channel"]
        return min(int(self._description["max_frames"]) / channel._pass_frames, 1.0)

    def _warn(self, rates: ErrorRates | None = None) -> None:
        """Passes on what the library has to say of a checkpoint's counts, or else of any run."""
        if words := text(lib.pskh_simulation_warning(self._pointer, rates._to_c() if rates else ffi.NULL)):
            warn(RuntimeWarning(f"{words}. They are {rates}" if rates and rates.frames else words))

    def _warn_ahead(self, *ebn0_db: float) -> None:
        self._warn()
        for value in ebn0_db:
            self.resume(value)

    def run(self, ebn0_db: float, *, progress: Progress = False) -> ErrorRates:
        """Runs frames 0, 1, 2, … until the precision or the largest number of frames is reached."""
        self._warn_ahead(ebn0_db)
        with self._runner(progress, f"{float(ebn0_db):g} dB") as runner:
            rates = output(lib.pskh_simulation_run, runner, ebn0_db)
        return self._rates(rates)

    def _for_workers(self) -> "Simulation":
        """Gives the same link without a checkpoint, and on one thread unless the caller chose a number."""
        changes = {"checkpoint": None, "threads": self._arguments["threads"] or 1}
        return type(self)(**{**self._arguments, **changes})

    def sweep(
        self, ebn0_db: ArrayLike, *, executor: Executor | None = None, progress: Progress = False
    ) -> list[ErrorRates]:
        """Does what `run` does, at each of several Eb/N0.

        An `executor` spreads the frames over its workers, and the counts stay the same. For Dask, pass
        `client.get_executor()`. Only this process touches the checkpoint.
        """
        values = _arguments.shaped("ebn0_db", np.atleast_1d(_arguments.reals("ebn0_db", ebn0_db)), "values")
        self._warn_ahead(*values)
        results = ffi.new("pskh_error_rates[]", len(values) or 1)
        results[0].size = ffi.sizeof("pskh_error_rates")
        with self._runner(progress, "sweep", executor) as runner:
            call(lib.pskh_simulation_sweep, runner, values, len(values), results)
        return [self._rates(rates) for rates in results[0 : len(values)]]

    @overload
    def required_ebn0(
        self, ser: float, *, executor: Executor | None = None, progress: Progress = False
    ) -> OperatingPoint: ...

    @overload
    def required_ebn0(
        self, *, bler: float, executor: Executor | None = None, progress: Progress = False
    ) -> CodedOperatingPoint: ...

    def required_ebn0(
        self,
        ser: float | None = None,
        *,
        bler: float | None = None,
        executor: Executor | None = None,
        progress: Progress = False,
    ) -> OperatingPoint | CodedOperatingPoint:
        """Finds the Eb/N0 for an SER, or with a code for a BLER. An error floor raises `NumericalError`."""
        if (ser is None) == (bler is None):
            raise ArgumentError("give one target: ser, or with a code bler")
        self._warn_ahead(0)
        with self._runner(progress, "required Eb/N0", executor) as runner:
            if bler is None:
                point = output(lib.pskh_simulation_required_ebn0, runner, ser)
            else:
                point = output(lib.pskh_simulation_required_ebn0_for_bler, runner, bler)
        interval = point.ebn0_db, point.ebn0_low_db, point.ebn0_high_db
        return (
            OperatingPoint(point.ser, *interval)
            if bler is None
            else CodedOperatingPoint(point.bler, *interval)
        )

    def run_frames(self, ebn0_db: float, first: int, count: int, *, progress: Progress = False) -> ErrorRates:
        """Runs exactly the given frames, without the checkpoint. `ErrorRates.merge` joins such results."""
        with self._runner(progress, "frames") as runner:
            rates = output(lib.pskh_simulation_run_frames, runner, ebn0_db, first, count)
        return self._rates(rates)

    def resume(self, ebn0_db: float) -> ErrorRates:
        """Gives what the checkpoint holds for an Eb/N0, or else the rates of no frames.

        If the link's results have changed since, the counts are `outdated`, and come with a `RuntimeWarning`.
        """
        rates = self._rates(output(lib.pskh_simulation_resume, self, ebn0_db))
        self._warn(rates)
        return rates

    def next_frames(self, rates: ErrorRates) -> tuple[int, float]:
        """Applies the stopping rule to the counts so far.

        It gives the most frames to add before asking again, 0 at the end, and the share of the run done.
        """
        count = ffi.new("uint64_t *")
        fraction = output(lib.pskh_simulation_next_frames, self, rates._to_c(), count)
        return int(count[0]), float(fraction)

    def save(self, rates: ErrorRates) -> None:
        """Writes the counts so far to the checkpoint, if there is one."""
        call(lib.pskh_simulation_save, self, rates._to_c())
