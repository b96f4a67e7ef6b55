"""Simulate a link's symbol, bit and block error rates (SER, BER, BLER).

Eb counts received energy, and intervals are at 95 %. The counts depend only on the settings and the seed,
not on threads or breaks. pskh plot draws several saved results together.

examples:
  pskh simulate catalog:2x16 --modulator si --channel rayleigh --ebn0 0:4:8 --plot ser.png
  pskh simulate catalog:2x16 --code ldpc:200/400 --bler 0.1
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any, Literal

from .. import plot
from .._library import DEFAULT
from .._results import naming
from ..error_rates import ErrorRates, peak_ebn0
from ..errors import ArgumentError
from ..measurement import measure
from ..meters import Meter, supply_ebn0
from ..simulation import Simulation
from . import cluster, code, link, multipath, offsets, output, progress, replay, source, transmitter
from .values import adder, numbers, section

USAGE = "CONSTELLATION"
_TARGETS = "ser", "bler"
_TITLE = dict.fromkeys(("modulator", "channel", "detector"), "")
_TITLE |= {"synchronizer": "synchroniser ", "peak_reducer": "peak reducer "}
_TITLE |= {"load_modulator": "load modulator ", "code": ""}
_SETTINGS = (
    "frame_length",
    "precision",
    "max_frames",
    "frames",
    "waveform",
    "importance_sampling",
    "threads",
    "checkpoint",
)


def _columns(rate: str) -> dict[str, str]:
    unit = "symbol" if rate == "ser" else "block"
    counts = {"ebn0_db": "g", f"{unit}s": "d", f"{unit}_errors": "d"}
    rates = dict.fromkeys((rate, f"{rate}_low", f"{rate}_high", "ber"), ".3e")
    return counts | rates | {"seconds": ".2f", "snr_db": "g"}


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser, optional=True)
    goal = adder(
        parser.add_argument_group("what to find", "Give one of these.").add_mutually_exclusive_group()
    )
    goal(
        "--ebn0 DB",
        "the error rates at these values of Eb/N0 in dB, as a list such as 4,8 or as START:STEP:END (0:2:8)",
        type=numbers,
    )
    goal(
        "--snr DB",
        "the error rates at these SNRs in dB: a symbol's mean energy at one receive antenna over N0 (none)",
        type=numbers,
    )
    goal(
        "--ser X",
        "the Eb/N0 that this symbol error rate needs, such as 1e-3. The peak Eb/N0 adds peak_db to it: "
        "the peak power of {symbols:,} symbols over the mean, by --arrangement (none)",
    )
    goal("--bler X", "the same for a block error rate; it needs --code (none)")
    goal(
        "--replay FILE",
        "repeat the run that wrote this JSON, with the same counts. It takes no CONSTELLATION, and only "
        "--threads, --checkpoint, --scheduler and the options of the output (none)",
    )
    add = section(parser, "the run")
    add(
        "--frame-length N", "the symbols in a frame, which has fading of its own ({}; with a code, one block)"
    )
    add("--frames N", "run exactly N frames at each level (as --precision and --max-frames decide)")
    add("--precision X", "stop when the interval is +-X times the SER, or with a code the BLER ({})")
    add(
        "--max-frames N",
        "stop after N frames at the latest. If that is too few for all of --matrices, a note and "
        "sequence_coverage say so (1e8 symbols)",
    )
    add("--seed N", "selects symbols, fading and noise; a design keeps the default seed ({})")
    add("--waveform", "simulate the waveform even where the faster symbol-rate model holds")
    add(
        "--importance-sampling",
        "draw bad fading more often, which reaches low error rates sooner and does not bias them",
    )
    add(
        "--threads N",
        "the number of threads (one for each CPU that the process may use; with --scheduler, one for each "
        "task)",
    )
    add(
        "--checkpoint FILE",
        "keep the counts in this file, so that the same command goes on after a break. The levels, "
        "--threads and --scheduler may change in between (none)",
        type=output.writable,
    )
    add(
        "--scheduler ADDRESS",
        "run on the workers of the Dask scheduler at this address, such as tcp://HOST:8786. Each needs "
        "the same version of pskh (this machine)",
    )
    code.add_options(parser)
    link.add_modulator(parser)
    link.add_detector(parser)
    link.add_channel(parser, "multipath")
    multipath.add_options(parser)
    offsets.add_options(parser)
    transmitter.add_options(parser)
    transmitter.add_supply(parser)
    link.add_estimator(parser)
    output.add_options(parser, plot="the SER or BLER, and the BER")


def _simulation(options: Namespace) -> tuple[Simulation, dict[str, Any]]:
    """Gives it, and what each result says of its parts."""
    if options.constellation is None:
        raise ArgumentError("a CONSTELLATION is required, or --replay; see pskh simulate --help")
    if options.frames is not None and link.given(options, ["precision", "max_frames"]):
        raise ArgumentError("--frames fixes the length of a run; leave out --precision and --max-frames")
    if not link.given(options, _TARGETS):
        transmitter.require_use_of_arrangement(options)
    if options.seed is None:  # not the option's own default, as a replay must see that none was given
        options.seed = DEFAULT.seed
    coding = code.settings(options)
    constellation = source.constellation(options)
    modulator = link.modulator(options, constellation)
    code_rate = coding["code"].k / coding["code"].n if coding else 1
    stages, reducer = transmitter.stages(options, modulator, code_rate)
    channel = offsets.applied(options, multipath.channel(options, constellation.antennas))
    stages["detector"] = link.detector(options, modulator)
    stages["estimator"] = link.estimator(options, modulator)
    stages["synchronizer"] = offsets.synchronizer(options, modulator, channel)
    with progress.waiting("preparing the simulation"):
        simulation = Simulation(modulator, channel, **stages, **coding, **link.given(options, _SETTINGS))
    own = dict(word.partition("=")[::2] for word in simulation.description.get("peak_reducer", "").split())
    if "exposed" in own:  # behind echoes the link has another reducer than the one that it was given
        reducer = {"arrangement": reducer["arrangement"], "evm_db": float(own["evm_db"])}
    return simulation, link.given(options, ["pulse"]) | reducer


def _results(options: Namespace, simulation: Simulation) -> Iterator[ErrorRates]:
    levels = [simulation.ebn0_db(snr_db) for snr_db in options.snr or ()] or options.ebn0 or numbers("0:2:8")
    for ebn0_db in levels:
        try:
            simulation.resume(ebn0_db)  # refuses a bad value or checkpoint before the first run
        except ArgumentError as error:
            prefix = f"with --snr {simulation.snr_db(ebn0_db):g}, " if options.snr else ""
            raise ArgumentError(f"{prefix}{error}") from None
    if options.scheduler is None:
        yield from (simulation.run(ebn0_db, progress=progress.on_terminal()) for ebn0_db in levels)
    else:
        with cluster.workers(options.scheduler) as where:
            results = simulation.sweep(levels, **where)
        yield from results


def _meter(options: Namespace, simulation: Simulation) -> Meter:
    return measure(simulation.link, seed=options.seed, progress=progress.on_terminal()).meter


def _answer(record: dict[str, Any]) -> str:
    rate = "bler" if "bler" in record else "ser"
    return (
        f"{rate.upper()} {record[rate]:g} needs Eb/N0 = {record['ebn0_db']:.2f} dB "
        f"({record['ebn0_low_db']:.2f} to {record['ebn0_high_db']:.2f}), "
        f"or a peak Eb/N0 of {record['peak_ebn0_db']:.2f} dB"
    )


def _print_operating_point(options: Namespace, simulation: Simulation, parts: dict[str, Any]) -> None:
    target = link.given(options, _TARGETS)
    if options.plot:
        raise ArgumentError(f"--plot does not go with {link.flag(*target)}")
    with cluster.workers(options.scheduler) as where:
        point = simulation.required_ebn0(**target, **where)
    meter = _meter(options, simulation)
    supply = transmitter.supply_fields(simulation.link, lambda: meter)
    if supply:
        supply["supply_ebn0_db"] = supply_ebn0(point.ebn0_db, supply["supply_db"])
    peak_db = float(meter.papr_db.max()) if options.arrangement == "per_antenna" else meter.paspr_db
    record = {
        "constellation": options.constellation,
        "layers": int(simulation.description.get("layers", 1)),
        **point._asdict(),
        "snr_db": point.snr_db,
        "arrangement": options.arrangement or DEFAULT.arrangement,
        "paspr_db": meter.paspr_db,
        "peak_db": peak_db,
        "peak_ebn0_db": peak_ebn0(point.ebn0_db, peak_db),
        **supply,
        "description": simulation.description,
        "sequence_coverage": simulation._sequence_coverage(),
    }
    if not options.json and not options.csv:
        print(_answer(record), end="\n\n")
    output.print_record(options, record | parts | replay.fields(options, simulation))


def _print_sweep(options: Namespace, simulation: Simulation, parts: dict[str, Any]) -> None:
    description, results = simulation.description, []
    layers = int(description.get("layers", 1))
    axis: Literal["ebn0_db", "snr_db"] = "snr_db" if options.snr else "ebn0_db"
    supply = transmitter.supply_fields(simulation.link, lambda: _meter(options, simulation))
    fields = parts | supply | replay.fields(options, simulation, axis=axis)

    def rows() -> Iterator[dict[str, Any]]:
        for rates in _results(options, simulation):
            results.append(rates)
            names = {
                "constellation": options.constellation,
                "layers": layers,
                "version": description["version"],
            }
            yield rates.as_dict() | names | fields

    parts_shown = (label + description[part] for part, label in _TITLE.items() if part in description)
    title = "; ".join([options.constellation + f", {layers} layers" * (layers > 1), *parts_shown])
    rate: Literal["ser", "bler"] = "bler" if "code" in description else "ser"
    output.print_rows(options, rows(), title, _columns(rate) | ({"supply_db": ".2f"} if supply else {}))
    if options.plot:
        with output.figure(options.plot, naming.title(description, options.constellation)) as (ax,):
            plot.error_rates(results, ax, rate=rate, against=axis, label=rate.upper())
            plot.error_rates(results, ax, rate="ber", against=axis, label="BER").set_ylabel("error rate")


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    simulation, parts = _simulation(options) if options.replay is None else replay.load(options)
    (_print_operating_point if link.given(options, _TARGETS) else _print_sweep)(options, simulation, parts)
