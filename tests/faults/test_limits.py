"""At each limit of docs/limits.md a call works, and beyond it is refused, in little memory and time."""

from pathlib import Path

import pytest
from arguments import PATH, call, ffi, handle, last_error, lib, succeed
from capped import capped

RANGE, LIMIT = lib.PSKH_ERROR_ARGUMENT, lib.PSKH_ERROR_LIMIT
FILE_LIMIT = 256 << 20

# The function, the argument, its largest value, the next one, the status for that, and other arguments.
EDGES = [
    ("constellation_create_papsk", "antennas", 64, 65, RANGE, {}),
    ("constellation_create_papsk", "points", 1 << 16, 1 << 17, RANGE, {"antennas": 8}),
    (
        "constellation_distance_profile",
        "bins",
        10**6,
        10**6 + 1,
        RANGE,
        {"profile": ffi.new("double[]", 10**6)},
    ),
    ("modulator_create_rrc", "samples_per_symbol", 256, 257, RANGE, {}),
    ("modulator_create_si", "interpolation", 64, 65, RANGE, {}),
    ("modulator_set_span", "span", 512, 513, RANGE, {}),
    ("demodulator_create", "rx", 64, 65, RANGE, {}),
    ("channel_create_rayleigh", "tx", 64, 65, RANGE, {"rx": 64}),
    ("channel_set_doppler", "doppler", 0.5, 0.501, RANGE, {}),
    ("channel_create_multipath", "paths", 256, 257, RANGE, {}),
    ("channel_create_multipath", "paths", 16, 17, LIMIT, {"tx": 64, "rx": 64}),
    ("channel_create_tdl", "delay_spread", 12, 12.1, RANGE, {"profile": lib.PSKH_TDL_E}),
    ("equalizer_set_channel", "paths", 256, 257, RANGE, {}),
    ("estimator_create_multipath", "max_delay", 256, 257, RANGE, {}),
    ("synchronizer_create", "symbols", 100_000, 100_001, RANGE, {}),
    ("synchronizer_create", "preamble", 1024, 1025, RANGE, {}),
    ("synchronizer_create", "max_delay", 120, 121, RANGE, {"preamble": 1024}),
    ("synchronizer_set_range", "max_carrier", 0.2, 0.21, RANGE, {}),
    ("synchronizer_set_range", "max_clock_ppm", 1000, 1001, RANGE, {}),
    ("estimator_create_ls", "pilots", 4096, 4097, RANGE, {}),
    ("detector_create_iterative", "memory", 6, 7, RANGE, {}),
    ("detector_create_iterative", "neighbors", 15, 16, RANGE, {}),
    ("detector_create_list", "candidates", 16, 17, RANGE, {}),
    ("detector_create_list", "passes", 8, 9, RANGE, {}),
    ("detector_create_list", "memory", 3, 4, LIMIT, {"candidates": 16}),
    ("spectrum_create", "bins", 1 << 20, 1 << 21, RANGE, {}),
    ("spectrum_create", "antennas", 8, 9, LIMIT, {"bins": 1 << 20}),
    ("simulation_set_threads", "threads", 1024, 1025, RANGE, {}),
    ("simulation_set_frame_length", "symbols", 10**9, 10**9 + 1, RANGE, {}),
    ("simulation_set_max_frames", "frames", 10**15, 10**15 + 1, RANGE, {}),
    ("simulation_run", "ebn0_db", 200, 200.1, RANGE, {}),
]


def assert_refused(status, words, function, **arguments):
    assert call(f"pskh_{function}", **arguments)[0] == status, last_error()
    assert words in last_error(), last_error()


def si_modulator(antennas, points):
    return handle("modulator", constellation=handle("constellation", antennas=antennas, points=points))


@pytest.mark.parametrize("edge", EDGES, ids=lambda edge: f"{edge[0]}.{edge[1]}")
@capped
def test_the_largest_value_works_and_the_next_is_refused(edge):
    function, name, largest, beyond, status, others = edge
    succeed(f"pskh_{function}", **others, **{name: largest})
    assert_refused(status, str(beyond), function, **others, **{name: beyond})


@pytest.mark.parametrize(("memory", "points"), [(1, 2048), (2, 128), (3, 32)])
@capped
def test_a_trellis_has_at_most_four_million_branches(memory, points):
    handle("detector", "pskh_detector_create_ddfse", modulator=si_modulator(2, points), memory=memory)
    modulator = si_modulator(2, 2 * points)
    assert_refused(LIMIT, "list detector", "detector_create_ddfse", modulator=modulator, memory=memory)


@capped
def test_the_largest_constellation_gets_a_detector_or_the_name_of_one():
    modulator = si_modulator(8, 1 << 16)
    subsets = ffi.new("uint32_t[]", [1 << 16] * 32)
    for kind, arguments in {
        "va": {"memory": 32},
        "ddfse": {"memory": 4},  # 2^64 states
        "rsse": {"memory": 32, "subsets": subsets},
        "iterative": {},
        "dfe": {},
    }.items():
        assert_refused(LIMIT, "list detector", f"detector_create_{kind}", modulator=modulator, **arguments)
    succeed("pskh_detector_create_default", modulator=modulator)


@capped
def test_the_longest_filter_works():
    modulator = handle("modulator", rolloff=0, interpolation=64, samples_per_symbol=256)
    succeed("pskh_modulator_set_span", modulator=modulator, span=512)
    succeed("pskh_modulator_process", modulator=modulator, count=16)
    succeed("pskh_demodulator_create", modulator=modulator)


@capped
def test_sizes_that_multiply_are_refused_before_anything_is_read():
    part = handle("constellation", antennas=33)
    assert_refused(LIMIT, "at most", "constellation_create_product", first=part, second=part)
    assert_refused(LIMIT, "at most", "constellation_create_layered", layer=part, count=2)
    for count in ((1 << 15) + 1, 1 << 52, (1 << 64) - 1):
        assert_refused(LIMIT, str(count), "channel_create_sequence", tx=64, rx=64, count=count)
    assert_refused(RANGE, "131073", "constellation_create_pruned", count=(1 << 17) + 1)
    assert_refused(LIMIT, str(FILE_LIMIT), "constellation_parse", size=FILE_LIMIT + 1)


@pytest.mark.parametrize(
    "function", ["equalizer_create", "synchronizer_create", "estimator_create_multipath"]
)
@capped
def test_multipath_and_offsets_take_16_transmit_antennas(function):
    lengths = {"preamble": 0, "pilots": 100}
    succeed(f"pskh_{function}", modulator=si_modulator(16, 64), **lengths)
    assert_refused(LIMIT, "at most 16", function, modulator=si_modulator(17, 64), **lengths)


@capped
def test_a_path_comes_at_most_256_symbols_late():
    for function in ("channel_create_multipath", "channel_create_from_paths", "equalizer_set_channel"):
        succeed(f"pskh_{function}", delays=[256])
        assert_refused(RANGE, "256.5", function, delays=[256.5])


@capped
def test_a_synchroniser_that_needs_gigabytes_is_refused():
    modulator = handle("modulator", samples_per_symbol=256)
    assert_refused(LIMIT, "MiB", "synchronizer_create", modulator=modulator, rx=64, symbols=100_000)


@capped
def test_importance_sampling_takes_4096_points():
    modulator = handle(
        "modulator", "pskh_modulator_create_rrc", constellation=handle("constellation", points=8192)
    )
    detector = handle("detector", "pskh_detector_create_ml", modulator=modulator)
    simulation = handle("simulation", modulator=modulator, detector=detector)
    assert_refused(LIMIT, "4096", "simulation_set_importance_sampling", simulation=simulation)


@pytest.mark.parametrize("size", [FILE_LIMIT + 1, 1 << 36])
@capped
def test_a_file_that_is_too_large_is_not_read(size):
    with Path(PATH.decode()).open("wb") as sparse:
        sparse.truncate(size)
    assert_refused(LIMIT, str(FILE_LIMIT), "constellation_load")


@capped
def test_a_table_with_too_many_points_is_refused():
    text = b"1 0\n" * ((1 << 17) + 1)
    assert_refused(LIMIT, "at most", "constellation_parse", text=text, size=len(text), antennas=0)
