"""A case and its results as values."""

import json
import math
import numbers
import os
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from rohf import _core
from rohf._arrays import InputWarning
from rohf._units import in_si

_Path = str | os.PathLike[str]
Table = dict[str, NDArray[Any]]
_DEEPEST = 64


def _yaml(value: Any, place: str, depth: int = 0) -> str:
    """A value as one line of YAML. `place` is its path, for errors."""
    if depth > _DEEPEST:
        raise _core.InputError(f"{place.partition('.')[0]} has too many levels, or holds itself")
    try:
        value = in_si(value)
    except TypeError as failure:
        raise _core.InputError(f"{place} cannot be used: {failure}") from None
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if isinstance(value, _core.Strand):
        return _core.on_one_line(value.to_yaml())
    if isinstance(value, np.ndarray | np.generic) or hasattr(value, "to_numpy"):
        value = np.asanyarray(value).tolist()
    if value is None or isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, numbers.Real):
        return ".inf" if value == math.inf else repr(float(value)).removesuffix(".0")
    if isinstance(value, Mapping):
        entries = (
            _yaml(str(key), place) + ": " + _yaml(own, f"{place}.{key}".lstrip("."), depth + 1)
            for key, own in value.items()
        )
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        items = (_yaml(own, f"{place}[{n}]", depth + 1) for n, own in enumerate(value, 1))
        return "[" + ", ".join(items) + "]"
    raise _core.InputError(f"{place} is a {type(value).__name__}, which a case cannot hold")


@dataclass(frozen=True)
class _Written:
    """A result that has left its process: its page and its files, made before it went."""

    page: str
    files: dict[str, bytes]
    sources: list[os.PathLike[str]]

    def html(self) -> str:
        return self.page

    def write(self, folder: _Path) -> None:
        _core.publish(self.files, folder, self.sources)


class Result:
    """All that a run has computed. It can be pickled, and shows itself in a notebook.

    `summary` is summary.json. `tables` has each CSV file under its name, as a dict of arrays that
    `pandas.DataFrame` takes. Each is an attribute too: `timeseries` and `loss_map`, and where the
    run has them `turns`, `harmonics` and `cycles`.
    """

    def __init__(self, result: _core._Result) -> None:
        self._result: _core._Result | _Written = result
        self.summary: dict[str, Any] = json.loads(result.summary())

    @cached_property
    def tables(self) -> dict[str, Table]:
        assert isinstance(self._result, _core._Result)  # a pickled one comes with its tables
        return {name: self._result.table(name) for name in self._result.tables()}

    def __getattr__(self, name: str) -> Table:
        if name.startswith("_") or name == "tables":
            raise AttributeError(name)
        if name not in self.tables:
            raise AttributeError(
                f"this result has no {name!r}; its tables are {', '.join(self.tables)}"
            )
        return self.tables[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def write(self, folder: _Path) -> None:
        """Write what `rohf run` would: all of the files, or none."""
        self._result.write(folder)

    def __getstate__(self) -> dict[str, Any]:
        result = self._result
        if isinstance(result, _core._Result):
            with tempfile.TemporaryDirectory() as folder:
                result.write(folder)
                files = {file.name: file.read_bytes() for file in Path(folder).iterdir()}
            result = _Written(result.html(), files, result.inputs())
        return {"_result": result, "summary": self.summary, "tables": self.tables}

    def __repr__(self) -> str:
        heat = self.summary.get("discharge") or self.summary.get("heat")
        hottest = f", hottest {heat['hottest']:.4g} K" if heat else ""
        loss, count = self.summary["energy"]["total"], len(self.summary["warnings"])
        return f"<rohf.Result: loss {loss:.4g} J{hottest}, warnings: {count}>"

    def _repr_html_(self) -> str:
        return self._result.html()


class Stopped(_core.Error):
    """A run that could not reach its end, as when the coil burns. `result` has it until then."""

    result: Result


class Case:
    """A case that has been read and checked. It never changes, and can be pickled.

    It is made from the keys of a case file, whose paths are relative to `folder`. It keeps the
    files that it names, except for an HDF5 history, and so does not see later edits of them.
    """

    def __init__(self, keys: Mapping[str, Any], folder: _Path = ".") -> None:
        if not isinstance(keys, Mapping):
            raise TypeError("rohf.Case takes a dict; for a file, use rohf.Case.load")
        self._case = _core._Case.parse(_yaml(keys, ""), folder)

    @classmethod
    def _of(cls, case: _core._Case) -> "Case":
        own = cls.__new__(cls)
        own._case = case
        return own

    @classmethod
    def load(cls, file: _Path) -> "Case":
        """Read a case file."""
        return cls._of(_core._Case.load(file))

    def changed(self, changes: Mapping[str, Any]) -> "Case":
        """Another case, with new values at paths such as "drive.discharge.heaters[2].voltage".

        Entries count from 1, `[*]` is all of them, and None removes a key. The changes are made in
        order. Strands are not fitted again, nor inductances computed again, unless they change.
        """
        pairs = [(path, _yaml(value, path)) for path, value in changes.items()]
        return self._of(self._case.changed(pairs))

    def to_dict(self) -> dict[str, Any]:
        """Its keys and values."""
        keys: dict[str, Any] = json.loads(self._case.json())
        return keys

    def run(
        self,
        *,
        backend: Literal["auto", "cpu", "cuda"] = "auto",
        precision: Literal["double", "single"] = "double",
        threads: int = 0,
        device: int = 0,
    ) -> Result:
        """Do what `rohf run` does, but write nothing.

        Each of the run's warnings is also issued as an `InputWarning`. A run that cannot reach its
        end raises `Stopped`.
        """
        computed, failure = self._case.run(backend, precision, threads, device)
        result = Result(computed)
        if failure:
            stopped = Stopped(failure)
            stopped.result = result
            raise stopped
        for warning in result.summary["warnings"]:
            warnings.warn(warning, InputWarning, stacklevel=2)
        return result

    def __repr__(self) -> str:
        return f"<rohf.Case: {os.fspath(self._case.source())}>"
