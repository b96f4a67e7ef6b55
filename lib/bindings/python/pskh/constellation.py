"""Labeled sets of points: their design, their files and their distances."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._arguments import Reals, Symbols
from ._files import labels as _labels
from ._files.arrays import ArrayFile
from ._files.text import as_utf8, point_rows, table_text
from ._handle import Getter, Handle, call, output
from ._library import DEFAULT, FilePath, ffi, lib, path_argument, text
from ._progress import Progress, callback, interruptible
from .errors import ArgumentError, LimitError

Points = NDArray[np.complex128]
Bits = NDArray[np.uint8]
_SEED, _EFFORT = DEFAULT.seed, DEFAULT.effort


class Refinement(NamedTuple):
    """The union bound on the SER before and after a refinement, and the Eb/N0 that it saves."""

    bound_before: float
    bound_after: float
    gain_db: float


class Neighbors(NamedTuple):
    """Each point's nearest neighbours, the nearest first: two arrays of shape (points, neighbors)."""

    symbols: Symbols
    distances: Reals


class _Designer(Handle):
    _kind = "designer"


@contextmanager
def _designer(seed: int, effort: float, progress: Progress) -> Iterator[_Designer]:
    designer = _Designer._create(lib.pskh_designer_create)
    call(lib.pskh_designer_set_seed, designer, seed)
    call(lib.pskh_designer_set_effort, designer, effort)
    with callback(progress, "design") as report:
        call(lib.pskh_designer_set_progress, designer, report, None)
        yield designer


def _coordinates(values: ArrayLike) -> Points:
    array = _arguments.complexes("coordinates", values, np.complex128)
    return _arguments.shaped(
        "coordinates", array[:, None] if array.ndim == 1 else array, "points", "antennas"
    )


def _points(count: Any) -> Any:
    """Names the limit where C could not even be told the count, as for QPSK on 16 antennas."""
    if isinstance(count, int | float | np.integer) and 2**32 <= count < math.inf:
        rule = f"a power of two from 2 to {lib.PSKH_MAX_POINTS}; more come from layers"
        raise ArgumentError(f"points is {Decimal(int(count)):.20g}; it must be {rule}")
    return count


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


class Constellation(Handle):
    """Points with unit mean energy, and their labels. It never changes; `len` gives the number of points.

    Beyond 65,536 points it has only layers. What needs a table of all, such as `len`, raises `LimitError`.

    `Constellation(coordinates, labels)` takes the caller's points, of shape (points, antennas), and scales
    them. Each real number counts as a complex one. `labels` has a number or a row of bits for each point;
    by default it is the point's index.

    A design's `effort` is a multiple of the default work. Designs are chaotic, so the two ends of a link
    share a file or a catalogue entry, never a seed.
    """

    _kind = "constellation"
    _changes = False

    antennas = Getter(int, "The number of antennas.")
    bits = Getter(int, "The number of bits that a symbol carries.")
    layers = Getter(int, "The number of layers. With several, symbols have the shape (symbols, layers).")
    on_sphere = Getter(bool, "Whether every point has unit energy, as T/2 and SI need.")

    def __init__(self, coordinates: ArrayLike, labels: ArrayLike | None = None) -> None:
        array = _coordinates(coordinates)
        points, antennas = array.shape
        numbers = None
        if labels is not None:
            numbers = _arguments.indices("labels", labels, max(points, 2))
            if numbers.ndim == 2:
                bits = _arguments.shaped(
                    "labels", _arguments.indices("labels", labels, 2), points, (points - 1).bit_length()
                )
                numbers = (bits @ 2 ** np.arange(bits.shape[1])[::-1]).astype(np.uint32)
            _arguments.shaped("labels", numbers, points)
        self._open(lib.pskh_constellation_create, antennas, points, array, numbers)

    @classmethod
    def papsk(cls, antennas: int, points: int) -> "Constellation":
        """Makes per-antenna phase shift keying (PA-PSK) with Gray labels."""
        return cls._create(lib.pskh_constellation_create_papsk, antennas, _points(points))

    @classmethod
    def qam(cls, antennas: int, points: int) -> "Constellation":
        """Makes per-antenna QAM with Gray labels. With over 2 bits on an antenna it lies off the sphere."""
        return cls._create(lib.pskh_constellation_create_qam, antennas, _points(points))

    @classmethod
    def catalog(
        cls, antennas: int, points: int, revision: int | None = None, *, family: str | None = None
    ) -> "Constellation":
        """Takes a built-in code, the same on every machine: 2 to 4 antennas and 16 to 512 points.

        A `family` has a few sizes for coded links: "awgn" and "rayleigh" for one demapping, and "iterative".
        """
        entry = antennas, _points(points), _arguments.optional("revision", revision)
        if family is None:
            return cls._create(lib.pskh_constellation_create_catalog, *entry)
        return cls._create(
            lib.pskh_constellation_create_catalog_family, _arguments.word("family", family), *entry
        )

    @classmethod
    def _designed(cls, method: int, antennas: int, points: int, *settings: Any) -> "Constellation":
        with _designer(*settings) as designer:
            return cls._create(
                lib.pskh_constellation_create_designed, method, antennas, _points(points), designer
            )

    @classmethod
    def eqpa(
        cls,
        antennas: int,
        points: int,
        seed: int = _SEED,
        *,
        effort: float = _EFFORT,
        progress: Progress = False,
    ) -> "Constellation":
        """Takes the centres of an equal-area partitioning (EQPA). Seed and effort are for the labels."""
        return cls._designed(lib.PSKH_DESIGN_EQPA, antennas, points, seed, effort, progress)

    @classmethod
    def kmc(
        cls,
        antennas: int,
        points: int,
        seed: int = _SEED,
        *,
        effort: float = _EFFORT,
        progress: Progress = False,
    ) -> "Constellation":
        """Designs points by spherical k-means clustering (kMC)."""
        return cls._designed(lib.PSKH_DESIGN_KMC, antennas, points, seed, effort, progress)

    @classmethod
    def pm(
        cls,
        antennas: int,
        points: int,
        seed: int = _SEED,
        *,
        effort: float = _EFFORT,
        progress: Progress = False,
    ) -> "Constellation":
        """Designs points by potential minimisation (PM), for the least Coulomb potential."""
        return cls._designed(lib.PSKH_DESIGN_PM, antennas, points, seed, effort, progress)

    @classmethod
    def packing(
        cls,
        antennas: int,
        points: int,
        seed: int = _SEED,
        *,
        effort: float = _EFFORT,
        progress: Progress = False,
    ) -> "Constellation":
        """Searches for the points with the largest d_min."""
        return cls._designed(lib.PSKH_DESIGN_PACKING, antennas, points, seed, effort, progress)

    @classmethod
    def pruned(
        cls,
        coordinates: ArrayLike,
        points: int | None = None,
        *,
        seed: int = _SEED,
        effort: float = _EFFORT,
        progress: Progress = False,
    ) -> "Constellation":
        """Drops the most crowded points of a code of any size, by default down to the next power of two."""
        array = _coordinates(coordinates)
        kept = _arguments.optional("points", _points(points))
        with _designer(seed, effort, progress) as designer:
            return cls._create(
                lib.pskh_constellation_create_pruned, array.shape[1], kept, array, len(array), designer
            )

    @classmethod
    def load(
        cls,
        path: FilePath,
        antennas: int | None = None,
        *,
        variable: str | None = None,
        labels: FilePath | ArrayLike | None = None,
    ) -> "Constellation":
        """Reads a file from `save`, a table of text, or a .npy, .npz or .mat file.

        `antennas` is for files that do not show it, and `variable` for .mat files with several arrays; a
        path "code.mat:X" does the same. `labels` is the name of an array in that .mat file, a second file,
        or the labels themselves. Without it, an array that would fit as labels gives a `UserWarning`.

        An array is read as a table is, with a point in each row. Axes of length 1 are left out, and scalars
        do not count as arrays. In a .mat array such as 4 x 1 x 16, the last axis counts the points if they
        then lie on a sphere.
        """
        count = _arguments.optional("antennas", antennas)
        file = ArrayFile(path, variable)
        if isinstance(labels, str) and file.variable is None:
            others = [name for name in file.numeric if name != labels]
            file.variable = others[0] if len(others) == 1 else None
        with table_text(file, point_rows) as table:
            loaded = cls._create(lib.pskh_constellation_parse, table, len(table), count)
        if labels is None:
            if loaded.layers == 1:
                _labels.warn_of_unused(file, loaded.labels)
            return loaded
        if isinstance(labels, str | os.PathLike):
            return cls(loaded.points, _labels.read(labels, file, len(loaded)))
        return cls(loaded.points, labels)

    @classmethod
    def parse(cls, text: str | bytes, antennas: int | None = None) -> "Constellation":
        """Reads what a text file would hold."""
        data = text.encode() if isinstance(text, str) else as_utf8(bytes(memoryview(text)))
        return cls._create(
            lib.pskh_constellation_parse, data, len(data), _arguments.optional("antennas", antennas)
        )

    def product(self, second: "Constellation") -> "Constellation":
        """Pairs each point with each of `second`, side by side on their antennas.

        Two single layers with up to 65,536 points together become one. Otherwise it has the layers of both.
        """
        return self._create(lib.pskh_constellation_create_product, self, second)

    def layered(self, layers: int) -> "Constellation":
        """Puts so many copies side by side, on up to 64 antennas. A symbol has a number for each."""
        return self._create(lib.pskh_constellation_create_layered, self, layers)

    def layer(self, index: int) -> "Constellation":
        """Gives one layer, with unit mean energy by itself."""
        return self._create(lib.pskh_constellation_layer, self, index)

    def refined(
        self,
        ebn0_db: float,
        rayleigh_rx: int | None = None,
        *,
        seed: int = _SEED,
        effort: float = _EFFORT,
        progress: Progress = False,
    ) -> tuple["Constellation", Refinement]:
        """Moves the points to lower the union bound: on AWGN, or with `rayleigh_rx` on Rayleigh fading."""
        rx = _arguments.optional("rayleigh_rx", rayleigh_rx)
        gain = ffi.new("pskh_refinement *", {"size": ffi.sizeof("pskh_refinement")})
        with _designer(seed, effort, progress) as designer:
            refined = self._create(lib.pskh_constellation_create_refined, self, ebn0_db, rx, designer, gain)
        return refined, Refinement(gain.bound_before, gain.bound_after, gain.gain_db)

    def relabeled(
        self, ebn0_db: float, *, seed: int = _SEED, effort: float = _EFFORT, progress: Progress = False
    ) -> "Constellation":
        """Gives the same points with labels that lower `bit_errors_per_symbol_error`."""
        with _designer(seed, effort, progress) as designer:
            return self._create(lib.pskh_constellation_create_relabeled, self, ebn0_db, designer)

    def for_code(
        self,
        esn0_db: float,
        rayleigh_rx: int | None = None,
        *,
        feedback: float = 0,
        keep_points: bool = False,
        seed: int = _SEED,
        effort: float = _EFFORT,
        progress: Progress = False,
    ) -> "Constellation":
        """Designs points and labels of this size for the bit-wise rate (GMI) at a received Es/N0.

        That is on AWGN, or with `rayleigh_rx` on Rayleigh fading. For iterative demapping, `feedback` is
        the share of the other bits that the decoder has told: up to about 0.2 for the LDPC code, and 1 for a
        weak one. With `keep_points`, only the labels change.
        """
        rx = _arguments.optional("rayleigh_rx", rayleigh_rx)
        with _designer(seed, effort, progress) as designer:
            return self._create(
                lib.pskh_constellation_create_for_code, self, esn0_db, rx, feedback, keep_points, designer
            )

    def save(self, path: FilePath) -> None:
        """Writes points and labels exactly, as text. The file is replaced in one step.

        It keeps its mode and, where allowed, its owner. A descriptor such as /dev/stdout is written to.
        """
        # What has been printed must come first, if the path leads to the same place.
        for stream in (sys.stdout, sys.stderr):
            with suppress(AttributeError, OSError, ValueError):
                stream.flush()
        call(lib.pskh_constellation_save, self, path_argument(path))

    def text(self) -> str:
        """Gives what `save` writes."""
        room = ffi.new("char[]", lib.pskh_constellation_text_size(self._pointer))
        call(lib.pskh_constellation_text, self, room, len(room))
        return text(room)

    @property
    def fingerprint(self) -> str:
        """Sixteen hexadecimal digits that are the same wherever points and labels are."""
        return f"{lib.pskh_constellation_fingerprint(self._pointer):016x}"

    @cached_property
    def points(self) -> Points:
        """The points, of shape (points, antennas). With one layer, a symbol is the index of a row."""
        points = np.empty((len(self), self.antennas), np.complex128)
        call(lib.pskh_constellation_coordinates, self, points, len(points))
        return _read_only(points)

    @cached_property
    def labels(self) -> Bits:
        """Each point's bits, of shape (points, bits), in the order in which they are sent."""
        numbers = np.empty(len(self), np.uint32)
        call(lib.pskh_constellation_labels, self, numbers, len(numbers))
        return _read_only((numbers[:, None] >> np.arange(self.bits)[::-1] & 1).astype(np.uint8))

    @cached_property
    def d_min(self) -> float:
        """The smallest distance between two points."""
        return float(interruptible(lambda: output(lib.pskh_constellation_d_min, self)))

    @cached_property
    def d_avg(self) -> float:
        """The mean distance from a point to its nearest neighbour."""
        return float(interruptible(lambda: output(lib.pskh_constellation_d_avg, self)))

    def neighbors(self, neighbors: int) -> Neighbors:
        """Lists the given number of nearest neighbours of each point."""
        # C refuses a count beyond its limit, so that needs no room.
        shape = len(self), min(_arguments.whole("neighbors", neighbors), 1024)
        found = Neighbors(np.empty(shape, np.uint32), np.empty(shape))
        interruptible(
            lambda: call(lib.pskh_constellation_neighbors, self, neighbors, *found, found.symbols.size)
        )
        return found

    def distance_profile(
        self, bins: int = DEFAULT.profile_bins, max_distance: float = DEFAULT.max_distance
    ) -> Reals:
        """Counts a point's mean number of others in equal bins of distance, from 0 to `max_distance`."""
        profile = np.empty(_arguments.whole("bins", bins, 32))
        interruptible(
            lambda: call(lib.pskh_constellation_distance_profile, self, max_distance, profile, bins)
        )
        return profile

    def bit_errors_per_symbol_error(self, ebn0_db: float) -> float:
        """Rates the labels on AWGN. Gray labels come close to 1, and random ones to half the bits."""
        return float(
            interruptible(lambda: output(lib.pskh_constellation_bit_errors_per_symbol_error, self, ebn0_db))
        )

    def bits_to_symbols(self, bits: ArrayLike) -> Symbols:
        """Gives the symbols that carry bits. These come as one row for each symbol, or all in a vector."""
        array = _arguments.indices("bits", bits, 2, np.uint8)
        if array.ndim != 1:
            _arguments.shaped("bits", array, "symbols", self.bits)
        symbols = self._room(array.size // self.bits)
        call(lib.pskh_constellation_bits_to_symbols, self, array, array.size, symbols, len(symbols))
        return symbols

    def symbols_to_bits(self, symbols: ArrayLike) -> Bits:
        """Gives the labels of symbols, of shape (symbols, bits)."""
        array = self._symbols(symbols)
        bits = np.empty((len(array), self.bits), np.uint8)
        call(lib.pskh_constellation_symbols_to_bits, self, array, len(array), bits, bits.size)
        return bits

    @property
    def _has_table(self) -> bool:
        return bool(lib.pskh_constellation_points(self._pointer))

    @cached_property
    def _sizes(self) -> NDArray[np.int64]:
        """The points of each layer, or of the only one as a scalar."""
        return np.array([len(self.layer(index)) for index in range(self.layers)]).squeeze()

    def _room(self, count: int) -> Symbols:
        return np.empty((count, *self._sizes.shape), np.uint32)

    def _symbols(self, symbols: ArrayLike, name: str = "symbols", count: int | str = "symbols") -> Symbols:
        if self._sizes.ndim and self._has_table and np.ndim(symbols) == 1:  # rows of `points`
            symbols = np.stack(
                np.unravel_index(_arguments.indices(name, symbols, len(self)), self._sizes), -1
            )
        array = _arguments.indices(name, symbols, self._sizes.item(self._sizes.argmax()))
        _arguments.shaped(name, array, count, *self._sizes.shape)
        if self._sizes.ndim and (beyond := np.argwhere(array >= self._sizes)).size:
            row, layer = beyond[0]
            rule = f"a whole number from 0 to {self._sizes[layer] - 1}"
            raise _arguments.refuse(f"{name}[{row}, {layer}]", array[row, layer], rule)
        return array

    def __len__(self) -> int:
        if points := int(lib.pskh_constellation_points(self._pointer)):
            return points
        raise LimitError(
            f"the constellation has 2^{self.bits} points, and a table of all holds at most "
            f"{lib.PSKH_MAX_POINTS}; use its bits, or one layer"
        )

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return self.fingerprint == other.fingerprint if isinstance(other, Constellation) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).parse, (self.text(),)

    def __repr__(self) -> str:
        size = len(self) if self.layers == 1 else f"2^{self.bits} in {self.layers} layers"
        return f"<Constellation {self.antennas}x{size} {self.fingerprint}>"


def catalog_revisions(antennas: int, points: int) -> int:
    """Tells how many revisions the catalogue has of one size; 0 if it has none."""
    return int(call(lib.pskh_catalog_revisions, antennas, points))


def load_coordinates(path: FilePath, antennas: int | None = None, *, variable: str | None = None) -> Points:
    """Reads any number of points from a file that `Constellation.load` takes, for `Constellation.pruned`."""
    count = _arguments.optional("antennas", antennas)
    found = ffi.new("uint32_t[2]")  # antennas and points
    with table_text(ArrayFile(path, variable), point_rows) as table:
        call(lib.pskh_coordinates_parse, table, len(table), count, None, 0, found, found + 1)
        room = np.empty((found[1], found[0]), np.complex128)
        call(lib.pskh_coordinates_parse, table, len(table), found[0], room, len(room), found, found + 1)
    return room[: found[1]]
