"""Owns C handles, and calls C with checked arguments. cffi releases the GIL for each call."""

import copy
import functools
import inspect
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Generic, ParamSpec, TypeVar

import numpy as np

from . import _arguments
from ._library import PARAMETERS, check, ffi, lib, text

if TYPE_CHECKING:
    from typing_extensions import Self

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")
_Owner = TypeVar("_Owner", bound="Handle")
_Array = TypeVar("_Array", bound=np.ndarray[Any, Any])


def _address(value: Any, array_type: Any) -> Any:
    if isinstance(value, np.ndarray):
        return ffi.from_buffer(array_type, value)
    return ffi.NULL if value is None else value


def _converter(name: str, ctype: Any) -> Callable[[Any], Any]:
    """Converts one argument to the type that the header declares for it."""
    if ctype.kind == "primitive":
        if ctype.cname in ("double", "int"):
            return functools.partial(_arguments.real if ctype.cname == "double" else _arguments.flag, name)
        return functools.partial(_arguments.whole, name, bits=8 * ffi.sizeof(ctype))
    if ctype.kind != "pointer":
        return lambda value: value
    if ctype.item.kind == "struct":
        kind = ctype.item.cname.rpartition("pskh_")[2]
        return lambda value: value if isinstance(value, ffi.CData) else pointer(name, value, kind)
    array_type = ffi.getctype(ctype.item, "[]")
    return lambda value: _address(value, array_type)


@functools.cache
def _signature(function: Any) -> tuple[list[Callable[[Any], Any]], bool]:
    """Gives the converters of a function's arguments, and whether it returns a status."""
    ctype = ffi.typeof(function)
    return list(map(_converter, PARAMETERS[function], ctype.args)), ctype.result.kind == "enum"


def pointer(name: str, value: Any, kind: str) -> Any:
    """Gives the C handle of an argument, which must be of a kind such as "modulator"."""
    if not isinstance(value, Handle) or value._kind != kind:
        raise TypeError(
            f"{name} is of type {type(value).__name__}; it must be a pskh.{kind.title().replace('_', '')}"
        )
    return value._pointer


def or_null(handle: "Handle | None") -> Any:
    """Passes a handle that C can do without."""
    return ffi.NULL if handle is None else handle


def _locked(locks: list[Any], function: Any, arguments: list[Any]) -> Any:
    if not locks:
        return function(*arguments)
    with locks.pop():
        return _locked(locks, function, arguments)


def call(function: Any, *arguments: Any) -> Any:
    """Calls C, and raises on failure. Arrays must have C's layout already."""
    converters, has_status = _signature(function)
    converted = [convert(value) for convert, value in zip(converters, arguments, strict=True)]
    # Locks are taken in one order everywhere, so two calls never wait for each other.
    locks = [value._lock for value in arguments if isinstance(value, Handle) and value._changes]
    locks.sort(key=id)
    outcome = _locked(locks, function, converted)
    if has_status:
        check(outcome)
    return outcome


def output(function: Any, *arguments: Any) -> Any:
    """Calls a function whose last argument receives a number or a struct, and gives that."""
    ctype = ffi.typeof(function).args[-1]
    room = ffi.new(ctype)
    if ctype.item.kind == "struct":
        room.size = ffi.sizeof(ctype.item)
    call(function, *arguments, room)
    return room[0]


def filled(array: _Array, function: Any, *arguments: Any) -> _Array:
    """Calls a function whose last arguments are an array and its size, and gives that array."""
    call(function, *arguments, array, array.size)
    return array


def recorded(constructor: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Lets an object remember the call that made it, which is its repr and its pickle.

    It keeps copies of the arguments, but for handles and for those that the call has put in `_arguments`.
    """
    signature = inspect.signature(constructor)

    @functools.wraps(constructor)
    def construct(*args: _Parameters.args, **kwargs: _Parameters.kwargs) -> _Result:
        result = constructor(*args, **kwargs)
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        (_, owner), *arguments = bound.arguments.items()
        made: Any = owner if result is None else result
        kept = {name: value for name, value in arguments if isinstance(value, Handle)}
        kept |= vars(made).get("_arguments", {})
        made._constructor = constructor.__name__
        made._arguments = {name: kept[name] if name in kept else copy.deepcopy(it) for name, it in arguments}
        return result

    return construct


def _brief(value: Any) -> str:
    if isinstance(value, np.generic):
        return repr(value.item())
    if isinstance(value, np.ndarray | list | tuple) and np.ndim(value) > 1:
        return f"<{'×'.join(map(str, np.shape(value)))} array>"
    if isinstance(value, np.ndarray) and value.ndim == 1:
        return f"<{len(value)} values>" if len(value) > 4 else repr(value.tolist())
    return repr(value)


class Handle:
    """An object of the C library. Its settings are fixed when it is made."""

    _kind: ClassVar[str]  # as in pskh_KIND_destroy
    _changes: ClassVar[bool] = True  # whether calls change it, so that threads must take turns
    _constructor: str
    _arguments: dict[str, Any]

    def __init__(self, *args: object, **kwargs: object) -> None:
        makers = [name for name, member in vars(type(self)).items() if isinstance(member, classmethod)]
        public = ", ".join(f"{name}()" for name in makers if not name.startswith("_"))
        raise TypeError(f"make a {type(self).__name__} with one of its class methods: {public}")

    @classmethod
    @functools.cache
    def _function(cls, verb: str) -> Any:
        return getattr(lib, f"pskh_{cls._kind}_{verb}")

    def _open(self, function: Any, *arguments: Any) -> "Self":
        """Runs a C constructor, and owns its result."""
        made = ffi.new(f"pskh_{self._kind} **")
        try:
            call(function, made, *arguments)
        finally:
            self._pointer = ffi.gc(made[0], self._function("destroy"))
        self._lock = threading.RLock()
        self._spares: list[Any] = []
        return self

    @classmethod
    def _create(cls, function: Any, *arguments: Any) -> "Self":
        return cls.__new__(cls)._open(function, *arguments)

    def _set(self, name: str, value: Any) -> "Self":
        """Calls C's setter of that name, unless the value was left out."""
        if value is not None:
            call(self._function(f"set_{name}"), self, value)
        return self

    def _spare(self) -> "_Loan[Self]":
        """Lends a fresh copy for one call, which neither waits for other threads nor disturbs a stream."""
        return _Loan(self)

    def clone(self) -> "Self":
        """Copies the object, with the state of its stream. `copy.copy` does the same."""
        with self._lock:
            twin = self._create(self._function("clone"), self._pointer)
            vars(twin).update({**vars(self), **vars(twin)})
        return twin

    def __copy__(self) -> "Self":
        return self.clone()

    def __deepcopy__(self, memo: object) -> "Self":
        return self.clone()

    def __reduce__(self) -> tuple[Any, ...]:
        cls = type(self)
        maker = cls if self._constructor == "__init__" else getattr(cls, self._constructor)
        return functools.partial(maker, **self._arguments), ()

    def __repr__(self) -> str:
        parameters = inspect.signature(getattr(type(self), self._constructor)).parameters
        shown = [
            _brief(value) if isinstance(value, Handle) and place == 0 else f"{name}={_brief(value)}"
            for place, (name, value) in enumerate(self._arguments.items())
            if value is not None
            and not (
                parameters[name].kind is inspect.Parameter.KEYWORD_ONLY and value is parameters[name].default
            )
        ]
        method = "" if self._constructor == "__init__" else f".{self._constructor}"
        return f"{type(self).__name__}{method}({', '.join(shown)})"


class _Loan(Generic[_Owner]):
    """A copy that has failed is not used again."""

    def __init__(self, owner: _Owner) -> None:
        self._owner = owner

    def __enter__(self) -> _Owner:
        try:
            self._spare: _Owner = self._owner._spares.pop()
        except IndexError:
            self._spare = self._owner.clone()
        if isinstance(self._spare, Resettable):
            self._spare.reset()
        return self._spare

    def __exit__(self, failure: object, *_: object) -> None:
        if failure is None:
            self._owner._spares.append(self._spare)


class Getter(property, Generic[_Result]):
    """A property that C's function of the same name gives. Only a `reading` may change, or fail."""

    def __init__(self, kind: Callable[[Any], _Result], doc: str, *, reading: bool = False) -> None:
        self._kind, self.__doc__, self._is_reading = kind, doc, reading

    def __set_name__(self, owner: type[Handle], name: str) -> None:
        function, convert = owner._function(name), text if self._kind is str else self._kind
        returns_it, is_reading = len(PARAMETERS[function]) == 1, self._is_reading

        def get(handle: Handle) -> Any:
            if not is_reading:
                return convert(function(handle._pointer))
            with handle._lock:
                return convert(function(handle._pointer) if returns_it else output(function, handle))

        get.__doc__, get.__annotations__ = self.__doc__, {"return": self._kind}
        super().__init__(get)

    if TYPE_CHECKING:

        def __get__(self, handle: object, owner: type | None = None, /) -> _Result: ...  # type: ignore[override]


class Resettable(Handle):
    """An object that a stream of calls moves on."""

    def reset(self) -> None:
        """Goes back to the start of the stream, and drops what it has taken in. The settings stay."""
        with self._lock:
            check(self._function("reset")(self._pointer))
