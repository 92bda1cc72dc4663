import os
from collections.abc import Sequence
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

class _DLPack(Protocol):
    def __dlpack__(self) -> Any: ...

_Path: TypeAlias = str | os.PathLike[str]
_Array: TypeAlias = NDArray[np.float64]
_Values: TypeAlias = ArrayLike | _DLPack

__version__: str

class Error(Exception):
    """A failure that is not the caller's doing."""

class InputError(Error, ValueError):
    """Bad input. The committed state is as it was."""

class Strand:
    @staticmethod
    def load(name: _Path) -> Strand:
        """A preset, or else a strand file."""
    @staticmethod
    def from_yaml(text: str) -> Strand: ...
    def to_yaml(self) -> str: ...
    def save(self, path: _Path) -> None: ...
    @property
    def critical_current(self) -> float: ...
    @property
    def base_temperature(self) -> float: ...
    @property
    def self_field(self) -> float: ...
    @property
    def n_value(self) -> float: ...
    @property
    def cells(self) -> list[tuple[float, float, float]]:
        """Each cell's coercivity (A), weight and time constant (s)."""
    def critical_current_at(self, field: float, temperature: float) -> float: ...
    def matrix_resistance(self, field: float, temperature: float) -> float: ...

class Grouping:
    @property
    def groups(self) -> int: ...

class Pattern: ...
class Snapshot: ...

class Input:
    """Values that are not one a point: one row, or for `advance` a row a step."""

    @staticmethod
    def uniform(values: _Values) -> Input: ...
    @staticmethod
    def per_group(grouping: Grouping, values: _Values) -> Input: ...
    def times(self, pattern: Pattern) -> Input: ...

class StepResult:
    """The outputs that were asked for, per metre of strand. Later steps leave them alone."""

    @property
    def voltage(self) -> _Array: ...
    @property
    def flux(self) -> _Array: ...
    @property
    def p_hysteresis(self) -> _Array: ...
    @property
    def p_eddy(self) -> _Array: ...
    @property
    def p_joule(self) -> _Array: ...
    @property
    def p_total(self) -> _Array: ...
    @property
    def stored_energy(self) -> _Array: ...
    @property
    def dv_di(self) -> _Array: ...
    @property
    def dv_dt(self) -> _Array: ...
    @property
    def dp_dt(self) -> _Array: ...

class Engine:
    """Steps strand points in lockstep.

    An input is a number, an array with a value a point, or an `Input`. A step computes the
    `outputs` that are named and fills the arrays in `out`; with neither, it computes all but the
    tangents. With `sum_by` each output is a weighted sum a group.
    """

    def __init__(
        self,
        strand: Strand | Sequence[tuple[Strand, int]],
        points: int | None = None,
        *,
        backend: Literal["auto", "cpu", "cuda"] = "auto",
        precision: Literal["double", "single"] = "double",
        threads: int = 0,
        device: int = 0,
        stream: int = 0,
        energies: bool = True,
    ) -> None: ...
    @property
    def points(self) -> int: ...
    @property
    def backend(self) -> str: ...
    @property
    def precision(self) -> str: ...
    def set_lengths(self, lengths: ArrayLike) -> None: ...
    def make_grouping(
        self, group_of_point: ArrayLike, groups: int | None = None, weights: ArrayLike | None = None
    ) -> Grouping:
        """Sums weigh a point by `weights`, or else by its length."""
    def make_pattern(self, values: ArrayLike) -> Pattern: ...
    def initialize(
        self,
        current: _Values | Input,
        field: _Values | Input,
        temperature: _Values | Input,
        *,
        outputs: Sequence[str] | None = None,
        out: dict[str, Any] | None = None,
        sum_by: Grouping | None = None,
    ) -> StepResult:
        """Commit the state that a slow ramp from a virgin strand reaches."""
    def trial(
        self,
        dt: float,
        current: _Values | Input,
        field: _Values | Input,
        temperature: _Values | Input,
        *,
        outputs: Sequence[str] | None = None,
        out: dict[str, Any] | None = None,
        sum_by: Grouping | None = None,
    ) -> StepResult:
        """Step from the committed state, and leave that alone."""
    def commit(self) -> None: ...
    def step(
        self,
        dt: float,
        current: _Values | Input,
        field: _Values | Input,
        temperature: _Values | Input,
        *,
        outputs: Sequence[str] | None = None,
        out: dict[str, Any] | None = None,
        sum_by: Grouping | None = None,
    ) -> StepResult:
        """A trial and its commit, in place."""
    def advance(
        self,
        dts: ArrayLike,
        current: _Values | Input,
        field: _Values | Input,
        temperature: _Values | Input,
    ) -> dict[str, _Array]:
        """Commit many steps, and return the totals of each.

        An input that changes has the shape (steps, 1) or (steps, points).
        """
    def synchronize(self) -> None: ...
    def snapshot(self) -> Snapshot: ...
    def restore(self, snapshot: Snapshot) -> None: ...
    def save(self, path: _Path) -> None: ...
    def load(self, path: _Path) -> None: ...
    def energies(self) -> _Array:
        """Each point's hysteresis, eddy and Joule energy (J/m), with the shape (points, 3)."""
    def state(self) -> _Array: ...

def presets() -> list[str]: ...
def run(
    case: _Path,
    out: _Path,
    backend: str,
    precision: str,
    threads: int,
    checkpoint_every: int,
    resume: bool,
    check_step: bool,
) -> str: ...
def fit(
    references: Sequence[_Path],
    cells: str,
    memory: str,
    rate_independent: bool,
    objective: str,
    critical_current: float | None,
    like: Strand | None,
    paths: Sequence[_Path | None],
) -> tuple[Strand, str]: ...
def main(arguments: Sequence[str]) -> int: ...
