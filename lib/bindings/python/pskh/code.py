"""Channel codes: the LDPC code of 5G, or the caller's own encoder and decoder."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._handle import Getter, Handle, recorded
from ._library import DEFAULT, ffi, lib
from ._stream import transform, view
from .constellation import Bits
from .errors import ArgumentError, CancelledError

Llrs = NDArray[np.float32]
_FIRST_BLOCKS = 16  # of a call, before Python can hear of Ctrl-C


class Decoded(NamedTuple):
    """A decoder's soft output.

    `extrinsic` has, for each code bit, the LLR that all the others give it: a demapper's priors. Adding the
    decoder's input gives the posterior LLRs. `valid` tells for each block whether a codeword was found.
    """

    bits: Bits
    extrinsic: Llrs
    valid: NDArray[np.bool_]


def _blocks(name: str, array: NDArray[Any], length: int) -> NDArray[Any]:
    if array.shape[-1:] != (length,):
        raise ArgumentError(f"{name} has shape {array.shape}; it must have shape (..., {length})")
    return array.reshape(-1, length)


def _as_bits(name: str, values: ArrayLike, count: int) -> Bits:
    return _arguments.shaped(name, _arguments.indices(name, values, 2, np.uint8), count)


class _Callbacks:
    """The caller's functions as C calls them. What they raise cancels the call, and is raised again."""

    def __init__(self, k: int, n: int, encode: Callable[[Bits], Any], decode: Callable[[Llrs], Any]) -> None:
        raised: list[BaseException] = []

        def keep(_kind: object, error: BaseException, _traceback: object) -> None:
            raised.append(error)

        def encode_block(_context: Any, bits: Any, word: Any) -> int:
            encoded = encode(view(bits, np.uint8, k).copy())
            view(word, np.uint8, n)[:] = _as_bits("the encoder's word", encoded, n)
            return 0

        def decode_block(_context: Any, llrs: Any, bits: Any, extrinsic: Any) -> int:
            result = decode(view(llrs, np.float32, n).copy())
            is_soft = isinstance(result, Decoded)
            view(bits, np.uint8, k)[:] = _as_bits("the decoder's bits", result.bits if is_soft else result, k)
            if is_soft and extrinsic:
                name = "the decoder's extrinsic"
                values = _arguments.reals(name, result.extrinsic, np.float32)
                view(extrinsic, np.float32, n)[:] = _arguments.shaped(name, values, n)
            return is_soft and bool(result.valid)

        self.raised = raised
        self.encode = ffi.callback("pskh_encode_callback", encode_block, error=-1, onerror=keep)
        self.decode = ffi.callback("pskh_decode_callback", decode_block, error=-1, onerror=keep)


class Code(Handle):
    """A block code: `k` information bits become a word of `n` code bits. An LLR is ln P(0)/P(1)."""

    _kind = "code"
    _changes = False  # calls take place on copies
    _callbacks: _Callbacks | None = None

    k = Getter(int, "The number of information bits in a block.")
    n = Getter(int, "The number of code bits in a word.")

    @classmethod
    @recorded
    def nr_ldpc(
        cls, k: int, n: int, *, iterations: int | None = None, base_graph: int | None = None
    ) -> "Code":
        """Makes the LDPC code of 3GPP TS 38.212, with `k` from 12 to 8448 and a rate of up to 0.95.

        The `base_graph` is 1 or 2. By default it is the standard's for a block with a 16-bit checksum.
        The decoder stops at a codeword, or after `iterations`, 20 by default. In a simulation, each demapping
        is followed by up to that many iterations.
        """
        if base_graph is None:
            code = cls._create(lib.pskh_code_create_nr_ldpc, k, n)
        else:
            graph = _arguments.optional("base_graph", base_graph)
            code = cls._create(lib.pskh_code_create_nr_ldpc_on_graph, k, n, graph)
        return code._set("iterations", iterations)

    @classmethod
    @recorded
    def custom(
        cls,
        k: int,
        n: int,
        encode: Callable[[Bits], ArrayLike],
        decode: Callable[[Llrs], ArrayLike | Decoded],
        *,
        name: str,
    ) -> "Code":
        """Takes the caller's own functions, each for one block.

        `encode` turns `k` bits into `n`. `decode` turns `n` LLRs into `k` bits, or into a `Decoded` for
        iterative demapping. A simulation calls them from several threads, unless it has only one. `name`
        tells this code from others in results and checkpoints.
        """
        for role, function in (("encode", encode), ("decode", decode)):
            if not callable(function):
                raise _arguments.refuse(role, function, "a function")
        callbacks = _Callbacks(_arguments.whole("k", k), _arguments.whole("n", n), encode, decode)
        title, functions = _arguments.word("name", name), (callbacks.encode, callbacks.decode)
        code = cls._create(lib.pskh_code_create_custom, title, k, n, *functions, None)
        code._callbacks = callbacks
        code._arguments = {"encode": encode, "decode": decode}  # a copy would take a method's object along
        return code

    @property
    def base_graph(self) -> int | None:
        """The base graph of the LDPC code, 1 or 2; None for a code of your own."""
        return int(lib.pskh_code_base_graph(self._pointer)) or None

    def encode(self, bits: ArrayLike) -> Bits:
        """Turns bits of shape (..., k) into words of shape (..., n)."""
        array = _arguments.indices("bits", bits, 2, np.uint8)
        blocks = _blocks("bits", array, self.k)
        words = np.empty((len(blocks), self.n), np.uint8)
        with raising(self), self._spare() as spare:
            transform(partial(lib.pskh_code_encode, spare._pointer), blocks, words, first=_FIRST_BLOCKS)
        return words.reshape(*array.shape[:-1], self.n)

    def _decode(self, llrs: ArrayLike, iterations: int | None, *, soft: bool) -> list[NDArray[Any]]:
        array = _arguments.reals("llrs", llrs, np.float32)
        words = _blocks("llrs", array, self.n)
        bits = np.empty((len(words), self.k), np.uint8)
        extrinsic, valid = (np.empty_like(words), np.empty(len(words), np.bool_)) if soft else (None, None)
        with raising(self), self._spare() as spare:
            if iterations is None and self._callbacks is None:  # a spare has those of its last call
                iterations = self._arguments["iterations"] or DEFAULT.iterations
            spare._set("iterations", iterations)
            decode = partial(lib.pskh_code_decode, spare._pointer)
            transform(decode, words, bits, extrinsic, valid, first=_FIRST_BLOCKS)
        outputs = (out for out in (bits, extrinsic, valid) if out is not None)
        return [out.reshape(array.shape[:-1] + out.shape[1:]) for out in outputs]

    def decode(self, llrs: ArrayLike, iterations: int | None = None) -> Bits:
        """Turns LLRs of shape (..., n) into bits of shape (..., k).

        LLRs may have any size, or be infinite. NaN counts as 0, and gives a `NotFiniteWarning`.
        """
        return self._decode(llrs, iterations, soft=False)[0]

    def decode_soft(self, llrs: ArrayLike, iterations: int | None = None) -> Decoded:
        """Does the same, and also gives extrinsic LLRs and whether each block is a codeword."""
        return Decoded(*self._decode(llrs, iterations, soft=True))


@contextmanager
def raising(code: Code | None) -> Iterator[None]:
    """Raises what the functions of a custom code have raised, in place of the cancelled call's error."""
    raised = code._callbacks.raised if code and code._callbacks else []
    try:
        yield
    except CancelledError:
        if not raised:
            raise
        first, raised[:] = raised[0], []
        raise first from None
