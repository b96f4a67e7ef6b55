"""Simulate a link's symbol, bit and block error rates.

Eb counts received energy, and intervals are at 95 %. The counts depend only on
the settings and the seed, not on threads or breaks.

examples:
  pskh simulate pm:3x64 --ebn0 2:2:6
  pskh simulate pm:3x64 --modulator si --channel rayleigh --ebn0 4,8 --plot ser.png
  pskh simulate catalog:2x16 --channel rayleigh --importance-sampling --ebn0 30 --checkpoint deep.ckpt
  pskh simulate papsk:3x64 --channel rayleigh --hold 10 --code ldpc:1000/1500 --ebn0 4,5
  pskh simulate catalog:2x16 --profile tdl-a --delay-spread 0.5 --carrier-offset 0.05 --ebn0 4 --frames 200
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any, Literal

from .. import plot
from .._library import DEFAULT
from ..error_rates import ErrorRates, peak_ebn0
from ..errors import ArgumentError
from ..measurement import measure
from ..simulation import Simulation
from . import cluster, code, link, multipath, offsets, output, source
from .values import number, numbers, whole

USAGE = "CONSTELLATION"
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
    return counts | dict.fromkeys((rate, f"{rate}_low", f"{rate}_high", "ber"), ".3e") | {"seconds": ".2f"}


def add_options(parser: ArgumentParser) -> None:
    """Adds the subcommand's options."""
    source.add_options(parser)
    group = parser.add_argument_group("simulation")
    add, goal = group.add_argument, group.add_mutually_exclusive_group().add_argument
    goal("--ebn0", type=numbers, default="0:2:8", metavar="DB", help="such as 4,8 or 4:2:16 (0:2:8)")
    goal("--ser", type=number, metavar="X", help="find the mean and the peak Eb/N0 that this SER needs")
    goal("--bler", type=number, metavar="X", help="the same for a block error rate, with --code")
    add("--frame-length", type=whole, metavar="N", help="in symbols; each frame has its own fading ({})")
    add("--frames", type=whole, metavar="N", help="run exactly so many")
    add(
        "--precision",
        type=number,
        metavar="X",
        help="or stop at an interval of +-X times the SER or BLER ({})",
    )
    add("--max-frames", type=whole, metavar="N", help="but after so many at the latest (1e8 symbols)")
    add("--seed", type=whole, default=DEFAULT.seed, metavar="N", help="of symbols, fading and noise ({})")
    add("--waveform", action="store_true", help="run the waveform even where the symbol-rate model holds")
    add("--importance-sampling", action="store_true", help="reach deep error rates on fading sooner")
    add("--threads", type=whole, metavar="N", help="(one for each CPU; with --scheduler, one for each task)")
    add(
        "--checkpoint", type=output.writable, metavar="FILE", help="save counts here, and go on after a break"
    )
    add("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    code.add_options(parser)
    link.add_modulator(parser)
    link.add_detector(parser)
    link.add_channel(parser, "multipath")
    multipath.add_options(parser)
    offsets.add_options(parser)
    link.add_peak_reducer(parser)
    link.add_amplifier(parser)
    link.add_estimator(parser)
    output.add_options(parser, plot="the SER or BLER, and the BER")


def _simulation(options: Namespace) -> tuple[Simulation, dict[str, Any]]:
    coding = code.settings(options)
    constellation = source.constellation(options)
    modulator = link.modulator(options, constellation)
    code_rate = coding["code"].k / coding["code"].n if coding else 1
    reducer = link.peak_reducer(options, modulator, code_rate)
    channel = offsets.applied(options, multipath.channel(options, constellation.antennas))
    simulation = Simulation(
        modulator,
        channel,
        link.detector(options, modulator),
        peak_reducer=reducer,
        amplifier=link.amplifier(options, modulator, reducer),
        estimator=link.estimator(options, modulator),
        synchronizer=offsets.synchronizer(options, modulator, channel),
        **link.given(options, _SETTINGS),
        **coding,
    )
    return simulation, link.peak_reducer_fields(reducer)


def _results(options: Namespace, simulation: Simulation) -> Iterator[ErrorRates]:
    for ebn0_db in options.ebn0:
        simulation.resume(ebn0_db)  # refuses a bad value or checkpoint before the first run
    if options.scheduler is None:
        yield from (simulation.run(ebn0_db, progress=output.on_terminal()) for ebn0_db in options.ebn0)
    else:
        yield from cluster.sweep(options.scheduler, simulation, options.ebn0)


def _print_operating_point(options: Namespace, simulation: Simulation, reducer: dict[str, Any]) -> None:
    target = link.given(options, ["ser", "bler"])
    for name in link.given(options, ["scheduler", "plot"]):
        raise ArgumentError(f"{link.flag(name)} does not go with {link.flag(*target)}")
    point = simulation.required_ebn0(**target, progress=output.on_terminal())
    meter, _ = measure(simulation.link, seed=options.seed, progress=output.on_terminal())
    peak_db = float(meter.papr_db.max()) if options.arrangement == "per_antenna" else meter.paspr_db
    record = {
        "constellation": options.constellation,
        **point._asdict(),
        "arrangement": options.arrangement or DEFAULT.arrangement,
        "paspr_db": meter.paspr_db,
        "peak_db": peak_db,
        "peak_ebn0_db": peak_ebn0(point.ebn0_db, peak_db),
        "description": simulation.description,
        "sequence_coverage": simulation._sequence_coverage(),
    }
    output.print_record(options, record | link.given(options, ["pulse"]) | reducer)


def run(options: Namespace) -> None:
    """Runs the subcommand."""
    if options.frames is not None and link.given(options, ["precision", "max_frames"]):
        raise ArgumentError("--frames fixes the length of a run; leave out --precision and --max-frames")
    if options.ser is not None or options.bler is not None:
        _print_operating_point(options, *_simulation(options))
        return
    link.require_use_of_arrangement(options)
    simulation, reducer = _simulation(options)
    description, results = simulation.description, []

    def rows() -> Iterator[dict[str, Any]]:
        for rates in _results(options, simulation):
            results.append(rates)
            names = {"constellation": options.constellation, "version": description["version"]}
            yield rates.as_dict() | names | link.given(options, ["pulse"]) | reducer

    title = "; ".join(
        [options.constellation, *(description[part] for part in ("modulator", "channel", "detector"))]
    )
    if "synchronizer" in description:
        title += f"; synchroniser {description['synchronizer']}"
    if reducer:
        title += f"; peak reducer {description['peak_reducer']}"
    rate: Literal["ser", "bler"] = "ser" if options.code is None else "bler"
    if options.code is not None:
        title += f"; {description['code']}"
    output.print_rows(options, rows(), title, _columns(rate))
    if options.plot:
        with output.figure(options.plot, title) as (ax,):
            plot.error_rates(results, ax, rate=rate, label=rate.upper())
            plot.error_rates(results, ax, rate="ber", label="BER").set_ylabel("error rate")
