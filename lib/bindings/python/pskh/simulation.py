"""Monte-Carlo simulation of a link on a channel."""

import functools
import os
import pickle
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments
from ._handle import call, output
from ._jobs import Jobs
from ._library import FilePath, ffi, lib, path_argument, text, warn
from ._progress import Progress, callback, listener, relay
from ._results.description import parse as parse_description
from .channel import Channel
from .code import Code
from .detector import Detector
from .error_rates import CodedOperatingPoint, ErrorRates, OperatingPoint
from .errors import ArgumentError
from .information import InformationRate
from .link import Link, Stages, Written, as_link, shows_stages
from .modulator import Modulator

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _either(ebn0_db: Any, snr_db: Any) -> tuple[str, Any]:
    if (ebn0_db is None) == (snr_db is None):
        raise ArgumentError("give either ebn0_db or snr_db")
    return ("ebn0_db", ebn0_db) if snr_db is None else ("snr_db", snr_db)


class Simulation(Written):
    """A link, a channel, and the settings of their simulation.

    A frame is one burst of random symbols over one frame of the channel. It depends only on the seed and on
    its number, so the counts are the same on any number of threads or machines. Where a method takes
    `ebn0_db`, it takes `snr_db` in its place: a symbol's mean energy at one receive antenna over N0.

    Args:
        modulator: A `Link`; or a modulator, to which `detector` and the other keywords of `Link` add stages.
        channel: Its N0 and its place in the frame play no part. Multipath brings in an equaliser, and offsets
            a synchroniser too. A burst that is missed counts as an error.
        seed: Selects symbols, fading and noise. By default it is the channel's.
        precision: A run stops when half the SER's interval is this share of the SER; 0.1 by default. With
            a code, it is that of the BLER.
        max_frames: A run stops here at the latest. The default makes 1e8 symbols, rounded up to whole passes
            through a sequence of matrices. A run that must end within a pass gives a `RuntimeWarning`.
        frames: The exact number of frames to run, in place of `precision` and `max_frames`.
        waveform: Whether to run modulator and demodulator even where the faster symbol-rate model holds.
        importance_sampling: Whether to draw bad channels more often. The rates stay unbiased.
        threads: By default one for each CPU that the process may use, or one for each task of an executor.
        checkpoint: A file that keeps the counts, and from which a broken run goes on.
    """

    _kind = "simulation"
    _channel: Channel | None  # if it has the caller's sequence or paths, which no text holds

    @shows_stages
    def __init__(
        self,
        modulator: Link | Modulator,
        channel: Channel,
        detector: Detector | None = None,
        *,
        seed: int | None = None,
        precision: float | None = None,
        max_frames: int | None = None,
        frames: int | None = None,
        waveform: bool = False,
        importance_sampling: bool = False,
        threads: int | None = None,
        checkpoint: FilePath | None = None,
        **stages: "Unpack[Stages]",
    ) -> None:
        if frames is not None:
            if precision is not None or max_frames is not None:
                raise ArgumentError("frames fixes the length of a run; leave out precision and max_frames")
            precision, max_frames = 0, _arguments.optional("frames", frames)
        link = as_link(modulator, detector=detector, **stages)
        if not link.code_bits and (
            stages.get("interleaver") or stages.get("demap_iterations") not in (None, 1)
        ):
            raise ArgumentError("interleaver and demap_iterations need a code")
        if stages.get("code") is None and stages.get("words") not in (None, 1):
            raise ArgumentError("words needs a code")
        self._open(lib.pskh_simulation_create_from_link, link, channel)
        self._set("seed", seed)._set("precision", precision)
        self._set("max_frames", _arguments.optional("max_frames", max_frames))
        self._set("waveform", waveform)._set("importance_sampling", importance_sampling)
        is_own = channel._constructor in ("sequence", "from_paths")
        self._settle(channel if is_own else None, link._code, threads, checkpoint)

    @classmethod
    def parse(
        cls,
        text: str,
        channel: Channel | None = None,
        code: Code | None = None,
        *,
        threads: int | None = None,
        checkpoint: FilePath | None = None,
    ) -> "Simulation":
        """Makes the simulation of a `text`, which gives the same counts as the one that wrote it.

        If the text names your own sequence of matrices or your own paths, give a `channel` with them. If it
        names a custom `code`, give that.
        """
        simulation = cls.__new__(cls)._parse(text, channel, code)
        simulation._settle(channel, code, threads, checkpoint)
        return simulation

    def _settle(
        self, channel: Channel | None, code: Code | None, threads: int | None, checkpoint: FilePath | None
    ) -> None:
        """Takes all that the text leaves out."""
        self._set("threads", threads)
        self._set("checkpoint", None if checkpoint is None else path_argument(os.path.abspath(checkpoint)))
        self._channel, self._code, self._threads, self._checkpoint = channel, code, threads, checkpoint

    def _maker(self, threads: int | None, checkpoint: FilePath | None) -> "functools.partial[Simulation]":
        parts = self.text(), self._channel, self._code
        return functools.partial(type(self).parse, *parts, threads=threads, checkpoint=checkpoint)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._maker(self._threads, self._checkpoint), ()

    @property
    def link(self) -> Link:
        """Its link, with all that was settled for the channel, such as the length of a frame."""
        link = Link._create(lib.pskh_simulation_link, self)
        link._code = self._code
        return link

    @property
    def description(self) -> dict[str, str]:
        """The version, the kernel set, the seed, the fingerprint and the settings that decide the counts."""
        return parse_description(text(lib.pskh_simulation_description(self._pointer)))

    @contextmanager
    def _runner(self, progress: Progress, title: str, executor: Executor | None = None) -> Iterator[Written]:
        with listener(progress, title) as hear, self._at_work() as spare:
            jobs = executor and Jobs(executor, pickle.dumps(self._maker(self._threads or 1, None)), hear)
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
        return min(int(self.description["max_frames"]) / getattr(self._channel, "_pass_frames", 1), 1.0)

    def _ebn0(self, ebn0_db: float | None, snr_db: float | None) -> float:
        level = _arguments.real(*_either(ebn0_db, snr_db))
        return level if snr_db is None else self.ebn0_db(level)

    def ebn0_db(self, snr_db: float) -> float:
        """Converts an SNR to Eb/N0."""
        return float(call(lib.pskh_simulation_ebn0_db, self, snr_db))

    def snr_db(self, ebn0_db: float) -> float:
        """Converts Eb/N0 to the SNR."""
        return float(call(lib.pskh_simulation_snr_db, self, ebn0_db))

    def _warn(self, rates: ErrorRates | None = None) -> None:
        """Passes on what the library has to say of a checkpoint's counts, or else of any run."""
        if words := text(lib.pskh_simulation_warning(self._pointer, rates._to_c() if rates else ffi.NULL)):
            warn(RuntimeWarning(f"{words}. They are {rates}" if rates and rates.frames else words))

    def _warn_ahead(self, *ebn0_db: float) -> None:
        self._warn()
        for value in ebn0_db:
            self.resume(value)

    def run(
        self, ebn0_db: float | None = None, *, snr_db: float | None = None, progress: Progress = False
    ) -> ErrorRates:
        """Runs frames 0, 1, 2, … until the precision or the largest number of frames is reached."""
        level = self._ebn0(ebn0_db, snr_db)
        self._warn_ahead(level)
        with self._runner(progress, f"{level if snr_db is None else float(snr_db):g} dB") as runner:
            rates = output(lib.pskh_simulation_run, runner, level)
        return self._rates(rates)

    def sweep(
        self,
        ebn0_db: ArrayLike | None = None,
        *,
        snr_db: ArrayLike | None = None,
        executor: Executor | None = None,
        progress: Progress = False,
    ) -> list[ErrorRates]:
        """Does what `run` does, at each of several Eb/N0.

        An `executor` spreads the frames over its workers, and the counts stay the same. For Dask, pass
        `client.get_executor()`. Only this process touches the checkpoint.
        """
        name, given = _either(ebn0_db, snr_db)
        values = _arguments.shaped(name, np.atleast_1d(_arguments.reals(name, given)), "values")
        levels = values if snr_db is None else np.array([self.ebn0_db(value) for value in values])
        self._warn_ahead(*levels)
        results = ffi.new("pskh_error_rates[]", len(levels) or 1)
        results[0].size = ffi.sizeof("pskh_error_rates")
        with self._runner(progress, "sweep", executor) as runner:
            call(lib.pskh_simulation_sweep, runner, levels, len(levels), results)
        return [self._rates(rates) for rates in results[0 : len(levels)]]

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
                found = output(lib.pskh_simulation_required_ebn0, runner, ser)
            else:
                found = output(lib.pskh_simulation_required_ebn0_for_bler, runner, bler)
        kind = OperatingPoint if bler is None else CodedOperatingPoint
        point = kind(*(getattr(found, name) for name in kind._fields))
        point.snr_db = found.snr_db
        return point

    def llr_rate(
        self,
        ebn0_db: float | None = None,
        symbols: int | None = None,
        *,
        snr_db: float | None = None,
        progress: Progress = False,
    ) -> InformationRate:
        """Estimates the rate that the receiver's first LLRs carry, from symbols with random labels."""
        level, count = self._ebn0(ebn0_db, snr_db), _arguments.optional("symbols", symbols)
        with self._runner(progress, "LLR rate") as runner:
            rate = output(lib.pskh_simulation_llr_rate, runner, level, count)
        return InformationRate(rate.bits, rate.standard_error)

    def run_frames(
        self,
        ebn0_db: float | None = None,
        first: int | None = None,
        count: int | None = None,
        *,
        snr_db: float | None = None,
        progress: Progress = False,
    ) -> ErrorRates:
        """Runs `count` frames from `first` on, without the checkpoint. `ErrorRates.merge` joins them."""
        with self._runner(progress, "frames") as runner:
            rates = output(lib.pskh_simulation_run_frames, runner, self._ebn0(ebn0_db, snr_db), first, count)
        return self._rates(rates)

    def resume(self, ebn0_db: float | None = None, *, snr_db: float | None = None) -> ErrorRates:
        """Gives what the checkpoint holds for an Eb/N0, or else the rates of no frames.

        If the link's results have changed since, the counts are `outdated`, and come with a `RuntimeWarning`.
        """
        rates = self._rates(output(lib.pskh_simulation_resume, self, self._ebn0(ebn0_db, snr_db)))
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
