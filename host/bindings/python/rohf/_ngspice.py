"""ngspice's shared library, with a program that stands in for a part of its netlist."""

import _ctypes
import ctypes
import ctypes.util
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import CFUNCTYPE, POINTER, c_bool, c_char_p, c_double, c_int, c_void_p
from typing import Any, Protocol

from rohf._core import Error

_ONE_AT_A_TIME = threading.Lock()  # a process has one ngspice, with its state in global variables


class Partner(Protocol):
    """What a transient analysis asks and tells."""

    def source(self, name: str) -> float:
        """The value of an external source."""

    def longest_step(self, time: float) -> float:
        """How far ngspice may step from an accepted time."""

    def accept(self, values: dict[str, float]) -> None:
        """All vectors at a time that ngspice has accepted."""


class _Value(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("real", c_double))


class _Values(ctypes.Structure):
    _fields_ = (("count", c_int), ("index", c_int), ("values", POINTER(POINTER(_Value))))


def _load() -> ctypes.CDLL:
    names = [os.environ.get("NGSPICE_LIBRARY_PATH"), "libngspice.so.0"]
    for name in filter(None, [*names, ctypes.util.find_library("ngspice")]):
        try:
            return ctypes.CDLL(name)
        except OSError:
            continue
    raise Error(
        "ngspice's shared library is not there: install libngspice0, or name its file in "
        "NGSPICE_LIBRARY_PATH"
    )


@contextmanager
def _decimal_points() -> Iterator[None]:
    """Gives this thread alone the C locale, by which ngspice reads and prints numbers."""
    libc = ctypes.CDLL(None)
    libc.newlocale.restype = libc.uselocale.restype = c_void_p
    plain = c_void_p(libc.newlocale(0, b"C", None))
    before = c_void_p(libc.uselocale(plain))
    try:
        yield
    finally:
        libc.uselocale(before)
        libc.freelocale(plain)


class Analysis:
    """One run of a netlist.

    `printed` has what ngspice has to say, `messages` its complaints, and `failure` the partner's.
    """

    def __init__(self, partner: Partner) -> None:
        self.partner = partner
        self.printed: list[str] = []
        self.messages: list[str] = []
        self.failure: BaseException | None = None
        self.has_quit = False

    def run(self, lines: list[str]) -> None:
        """Another thread's analysis has to end first."""
        with _ONE_AT_A_TIME, _decimal_points():
            self._run(lines)

    def _run(self, lines: list[str]) -> None:
        """The library is loaded for each run, since an error may leave it unusable."""
        library = _load()
        double = POINTER(c_double)
        hear = self._callback(self._hear, c_char_p, c_int)
        end = self._callback(self._end, c_int, c_bool, c_bool, c_int)
        accept = self._callback(self._accept, POINTER(_Values), c_int, c_int)
        ignore = self._callback(lambda *_: None, c_void_p, c_int)
        source = self._callback(self._source, double, c_double, c_char_p, c_int)
        limit = self._callback(self._limit, c_double, double, c_double, c_int, c_int, c_int)
        try:
            library.ngSpice_Init(hear, None, end, accept, ignore, None, None)
            library.ngSpice_Init_Sync(source, source, limit, None, None)
            text = (c_char_p * (len(lines) + 1))(*map(os.fsencode, lines))
            if library.ngSpice_Circ(text) == 0 and not self.has_quit:
                library.ngSpice_Command(b"run")
            if not self.has_quit:
                library.ngSpice_Command(b"remcirc")
                library.ngSpice_Command(b"destroy all")
        finally:
            _ctypes.dlclose(library._handle)

    def _callback(self, action: Callable[..., None], *types: Any) -> Any:
        def guarded(*arguments: Any) -> int:
            try:
                action(*arguments[:-1])
            except BaseException as failure:  # it cannot pass through ngspice
                self.failure = self.failure or failure
            return 0

        return CFUNCTYPE(c_int, *types, c_void_p)(guarded)

    def _hear(self, text: bytes, _library: int) -> None:
        if text.startswith(b"stdout "):
            self.printed.append(text[7:].decode(errors="replace").strip())
        if text.startswith(b"stderr ") and b"spinit" not in text:  # which it does not need
            self.messages.append(text[7:].decode(errors="replace").strip())

    def _end(self, *_status: int) -> None:
        self.has_quit = True

    def _accept(self, given: Any, *_rest: int) -> None:
        vectors = (given[0].values[i][0] for i in range(given[0].count))
        values = {vector.name.decode(errors="replace"): vector.real for vector in vectors}
        if "time" in values and self.failure is None:
            self.partner.accept(values)

    def _source(self, value: Any, _time: float, name: bytes, _library: int) -> None:
        # Nothing but a value that cannot converge makes ngspice stop from here.
        value[0] = float("nan") if self.failure else self.partner.source(name.decode())

    def _limit(self, time: float, step: Any, _old: float, _redo: int, _id: int, place: int) -> None:
        if place == 0 and self.failure is None:
            step[0] = min(step[0], self.partner.longest_step(time))
