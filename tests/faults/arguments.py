"""Calls any function of the C API with sound arguments, of which the caller replaces some.

The arguments come from the names and types in the headers, so a new function is covered from the start.
"""

from pathlib import Path

from cffi import FFI

import headers
from project import BUILD, ROOT, public_functions

ffi = FFI()
ffi.cdef(headers.declarations(ROOT / "include"))
lib = ffi.dlopen(str(BUILD / "lib" / "libpskh.so"))

ROOM = 8192
NUMBERS = {
    **dict.fromkeys(["antennas", "tx", "rx", "memory", "neighbors", "passes", "interpolation", "rounds"], 2),
    **dict.fromkeys(["threads", "workers", "bits_per_symbol", "max_distance", "smoothness", "bits"], 2),
    **dict.fromkeys(["seed", "revision", "antenna", "method", "arrangement", "variance", "effort"], 1),
    **dict.fromkeys(["first", "frame", "fixed", "waveform", "enabled", "prior_count"], 1),
    **dict.fromkeys(["max_log", "extrinsic"], 1),
    **dict.fromkeys(["rolloff", "fraction", "share", "precision", "width", "spacing", "doppler"], 0.5),
    **dict.fromkeys(["samples_per_symbol", "count", "candidates", "span", "rayleigh_rx", "k_factor"], 4),
    **dict.fromkeys(
        ["ebn0_db", "snr_db", "paspr_db", "level_db", "input_backoff_db", "phase_alpha", "phase_beta"], 3
    ),
    **dict.fromkeys(["points", "bins", "pilots", "samples", "symbols", "frames"], 16),
    **dict.fromkeys(["n0", "known_n0", "ser", "bler", "feedback"], 0.1),
    **dict.fromkeys(["iterations", "demap_iterations", "interleaver", "keep_points", "words"], 1),
    **dict.fromkeys(["kind", "scale", "predistortion"], 0),
    **dict.fromkeys(["noise_shaping", "loss_db", "supply_db", "order"], 1),
    **dict.fromkeys(["input_count", "output_count"], 600),
    "index": 0,
    **dict.fromkeys(["paths", "steps", "hold", "profile", "delay_spread", "max_delay"], 1),
    **dict.fromkeys(["preamble", "pilot_spacing", "max_clock_ppm"], 32),
    **dict.fromkeys(["outcome", "message", "length", "packet_size", "start"], 1),
    **dict.fromkeys(["base_graph", "curve"], 2),
    "code_rate": 0.5,
    "max_carrier": 0.01,
    "offset": 0.1,
    "rate": 1e-6,
    "k": 20,
    "n": 40,
    "esn0_db": 6,
    "evm_db": -35,
    "bandwidth": 1,
    "factor": 2,
    "capacity": ROOM,
}
KEPT = {}  # what a struct points to
PATH = b"points.txt"
TABLE = b"1 0 0 0\n0 0 1 0\n"
GAINS = b"-20 9.5\n-10 9.25\n0 7.5\n"
LIST = b"0 1 3 2\n"
IDENTITY = [1, 0, 0, 0, 0, 0, 1, 0]
RECORDING = [index * index % 601 / 300 - 1 for index in range(1200)]
ARRAYS = {
    "coordinates": [(index * 7 % 13) - index / 9 for index in range(64)],
    "labels": list(range(16)),
    "subsets": [16, 2],
    "shape": [3, 8],
    "values": [1, 0, 0, 1, -1, 0, 0, -1],
    "taps": [1, 3, 2, 1],
    "rows": [-20, 9, 1, 10, 8, 20, 30, 7, 40, 45, 0, 50],
    **dict.fromkeys(["inputs", "outputs"], RECORDING),
    "from": IDENTITY[:4],
    "to": IDENTITY[4:],
    **dict.fromkeys(["matrix", "matrices", "line_of_sight", "tx_correlation", "rx_correlation"], IDENTITY),
}
CONSTRUCTORS = {
    "constellation": "pskh_constellation_create_papsk",
    "modulator": "pskh_modulator_create_si",
    "channel": "pskh_channel_create_rayleigh",
    "detector": "pskh_detector_create_iterative",
    "amplifier": "pskh_amplifier_create_limiter",
    "estimator": "pskh_estimator_create_ls",
    "code": "pskh_code_create_nr_ldpc",
}
# What a handle needs before every call works on it.
PREPARATIONS = {
    "designer": [("set_effort", {"effort": 0.001})],
    "detector": [("set_channel", {})],
    "demapper": [("set_channel", {}), ("set_n0", {})],
    "equalizer": [("set_channel", {})],
    "meter": [("process", {"count": 64})],
    "spectrum": [("process", {"count": 64})],
    "simulation": [("set_frame_length", {}), ("set_max_frames", {"frames": 200})],
}


def parameters(function):
    """Maps the name of each parameter to its cffi type."""
    types = ffi.typeof(getattr(lib, function)).args
    declared = public_functions()[function].args.params
    return {node.name: type_ for node, type_ in zip(declared, types, strict=False)}


def last_error():
    return ffi.string(lib.pskh_last_error()).decode()


def succeed(function, **replaced):
    status, arguments = call(function, **replaced)
    assert status == 0, f"{function}: {last_error()}"
    return arguments


def handle(kind, constructor=None, **replaced):
    """Gives a new handle that is ready for use."""
    constructor = constructor or CONSTRUCTORS.get(kind, f"pskh_{kind}_create")
    made = ffi.gc(succeed(constructor, **replaced)[0][0], getattr(lib, f"pskh_{kind}_destroy"))
    for verb, settings in PREPARATIONS.get(kind, []):
        succeed(f"pskh_{kind}_{verb}", **{kind: made}, **settings)
    return made


def special_arguments(function):
    """Gives what the usual arguments get wrong for this function."""
    match function.removeprefix("pskh_"):
        case "detector_create_ml" | "detector_create_ep":
            return {"modulator": handle("modulator", "pskh_modulator_create_rrc")}
        case "channel_set_hold":
            return {"channel": handle("channel", "pskh_channel_create_sequence")}
        case "constellation_create_pruned":
            return {"count": 16}
        case "constellation_create_packing" | "constellation_create_kmc":
            return {"points": 2}
        case "constellation_create_catalog_family":
            return {"family": b"awgn", "points": 64}
        case "code_create_custom":
            return {
                "name": b"idle",
                "encode": ffi.callback("pskh_encode_callback", lambda *_: 0),
                "decode": ffi.callback("pskh_decode_callback", lambda *_: 0),
            }
        case "simulation_required_ebn0_for_bler":
            return {"simulation": succeed("pskh_simulation_set_code")[0]}
        case "constellation_parse" | "coordinates_parse":
            return {"text": TABLE, "size": len(TABLE)}
        case "link_parse" | "simulation_parse":
            text = ffi.string(succeed("pskh_simulation_text")[1])
            return {"text": text, "size": len(text), "channel": ffi.NULL, "code": ffi.NULL}
        case "labels_parse" | "taps_parse":
            return {"text": LIST, "size": len(LIST), "points": 4}
        case "labels_load" | "taps_load":
            Path("list.txt").write_bytes(LIST)
            return {"path": b"list.txt", "points": 4}
        case "estimator_estimate":
            return {"count": NUMBERS["pilots"] + lib.pskh_modulator_overhead(handle("modulator"))}
        case "estimator_estimate_paths":
            return {"estimator": handle("estimator", "pskh_estimator_create_multipath"), "count": 600}
        case "link_receive" | "link_demap":
            matrices = ffi.new("float[]", IDENTITY)
            state = ffi.new("pskh_channel_state *", {"size": ffi.sizeof("pskh_channel_state"), "rx": 2})
            state.matrices = KEPT[state] = matrices
            return {"state": state, "count": lib.pskh_link_output_size(handle("link"), 4)}
        case "link_measure":
            return {"meter": succeed("pskh_meter_reset")[0], "search": 0}
        case "equalizer_process":
            return {"count": 2000}
        case "channel_flush":
            channel = handle("channel", "pskh_channel_create_tdl")
            return {"channel": succeed("pskh_channel_process", channel=channel, count=2)[0]}
        case "simulation_next_frames" | "simulation_save":
            return {"rates": succeed("pskh_simulation_run_frames", first=0)[-1]}
        case "simulation_sweep":
            return {"count": 1}
        case "error_rates_merge":
            return {"part": succeed("pskh_simulation_run_frames")[-1]}
        case "peak_reducer_create_from_samples":
            return {"count": 1024, "antennas": 1, "samples_per_symbol": 1, "bandwidth": 0.5}
        case "amplifier_create_like":
            return {"reducer": ffi.NULL}
        case "load_modulator_create":
            return {"reducer": ffi.NULL, "bits": 0, "size": 4}
        case "load_modulator_create_from_samples":
            return {"samples": ffi.new("float[]", RECORDING * 2), "count": 600, "bits": 0, "size": 4}
        case "amplifier_fit_error_db" | "amplifier_fit_delay":
            return {"amplifier": handle("amplifier", "pskh_amplifier_create_from_measurement")}
        case "link_supply_db":
            return {"link": succeed("pskh_link_set_supply")[0]}
        case "table_parse":
            return {"text": GAINS, "size": len(GAINS)}
        case "table_load":
            Path("gains.txt").write_bytes(GAINS)
            return {"path": b"gains.txt"}
        case "meter_set_oversampling":
            return {"meter": succeed("pskh_meter_reset")[0]}
        case "sender_process":
            return {"sender": succeed("pskh_sender_set_packet_size")[0], "count": 2}
        case "sender_flush":
            return {}
        case "peak_reducer_process":
            return {"count": 1000}
        case "peak_reducer_flush":
            return {"reducer": succeed("pskh_peak_reducer_process")[0]}
        # A buffer may be NULL while there is nothing to write, so these must have something.
        case name if name.endswith(("_process", "_process_varying")):
            return {"count": 600}
        case name if name.endswith("_flush"):
            kind = name.removesuffix("_flush")
            return {kind: succeed(f"pskh_{kind}_process")[0]}
    return {}


def sound_argument(name, type_):
    if type_.kind in {"primitive", "enum"}:
        return NUMBERS[name]
    if name in {"progress", "context", "executor"}:
        return ffi.NULL
    if name == "path":
        return PATH
    if type_.item.kind == "pointer":
        return ffi.new(type_)
    if type_.item.kind != "struct":
        filling = [0.5] * ROOM if type_.item.cname == "float" else []
        return ffi.new(f"{type_.item.cname}[{16 * ROOM}]", ARRAYS.get(name, filling))
    if type_.item.fields:
        return ffi.new(type_, {"size": ffi.sizeof(type_.item)})
    return handle(type_.item.cname.removeprefix("struct ").removeprefix("pskh_"))


def call(function, **replaced):
    """Gives the result and the arguments."""
    given = special_arguments(function) | replaced
    arguments = [
        given[name] if name in given else sound_argument(name, type_)
        for name, type_ in parameters(function).items()
    ]
    return getattr(lib, function)(*arguments), arguments
