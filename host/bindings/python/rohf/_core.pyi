import os
from collections.abc import Sequence
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rohf import _case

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
    """All that rohf knows of one type of strand."""

    @staticmethod
    def load(name: _Path) -> Strand:
        """A preset, or else a strand file."""
    @staticmethod
    def from_yaml(text: str) -> Strand:
        """The strand that this text of a strand file describes."""
    def to_yaml(self) -> str:
        """The text of its strand file."""
    def save(self, path: _Path) -> None:
        """Write its strand file."""
    @property
    def critical_current(self) -> float:
        """A, at the base temperature and in no field but its own."""
    @property
    def base_temperature(self) -> float:
        """K, at which the critical current and the cells hold."""
    @property
    def self_field(self) -> float:
        """T, the field that the critical current itself makes."""
    @property
    def n_value(self) -> float:
        """The exponent of the voltage against the current, near the critical current."""
    @property
    def cells(self) -> list[tuple[float, float, float]]:
        """Each cell's coercivity (A), weight and time constant (s)."""
    @property
    def diameter(self) -> float:
        """In m; 0 if it is not known."""
    @property
    def magnetization_cells(self) -> list[tuple[float, float, float, float, float]]:
        """Each cell's weight, coercivity and saturation (T), and coupling and eddy times (s)."""
    def critical_current_at(self, field: float, temperature: float) -> float:
        """A, in an applied field (T) at a temperature (K)."""
    def matrix_resistance(self, field: float, temperature: float) -> float:
        """Ohm/m of the normal strand, in an applied field (T) at a temperature (K)."""

class Grouping:
    """Puts each point in a group, such as a turn or a finite element."""

    @property
    def groups(self) -> int:
        """How many groups there are."""

class Pattern:
    """A fixed number for each point, which the engine keeps on its device."""

class Snapshot:
    """A copy in memory of an engine's committed state."""

class Input:
    """Values that are not one a point: one row, or for `advance` a row a step."""

    @staticmethod
    def uniform(values: _Values) -> Input:
        """The same value at every point."""
    @staticmethod
    def per_group(grouping: Grouping, values: _Values) -> Input:
        """A value for each group, which all of its points take."""
    def times(self, pattern: Pattern) -> Input:
        """This input, multiplied at each point by the pattern's value."""

class StepResult:
    """The outputs that were asked for, per metre of strand. Later steps leave them alone."""

    @property
    def voltage(self) -> _Array:
        """The drop along the strand, V/m."""
    @property
    def flux(self) -> _Array:
        """The strand's internal flux, Wb/m."""
    @property
    def p_hysteresis(self) -> _Array:
        """Hysteresis loss under the strand's own current, W/m."""
    @property
    def p_eddy(self) -> _Array:
        """Eddy loss under the strand's own current, W/m."""
    @property
    def p_joule(self) -> _Array:
        """Resistive loss, near and past the critical current, W/m."""
    @property
    def p_total(self) -> _Array:
        """All the losses that the engine computes, W/m."""
    @property
    def stored_energy(self) -> _Array:
        """Energy stored in the strand's internal flux, J/m."""
    @property
    def dv_di(self) -> _Array:
        """The slope of the voltage against the current, Ohm/m."""
    @property
    def dv_dt(self) -> _Array:
        """The slope of the voltage against the temperature, V/(m K)."""
    @property
    def dp_dt(self) -> _Array:
        """The slope of p_total against the temperature, W/(m K)."""
    @property
    def p_filament(self) -> _Array:
        """Hysteresis loss of the filaments in the changing field, W/m."""
    @property
    def p_coupling(self) -> _Array:
        """Loss of the currents from filament to filament, W/m."""
    @property
    def p_matrix(self) -> _Array:
        """Loss of the currents that the field induces in the matrix, W/m."""
    @property
    def mx(self) -> _Array:
        """The magnetic moment of a metre along x, A m."""
    @property
    def my(self) -> _Array:
        """The magnetic moment of a metre along y, A m."""
    @property
    def dmx_dbx(self) -> _Array:
        """The slope of mx against bx, A m/T."""
    @property
    def dmx_dby(self) -> _Array:
        """The slope of mx against by, A m/T."""
    @property
    def dmy_dbx(self) -> _Array:
        """The slope of my against bx, A m/T."""
    @property
    def dmy_dby(self) -> _Array:
        """The slope of my against by, A m/T."""
    @property
    def magnetization_energy(self) -> _Array:
        """Energy stored by the currents that screen the field, J/m."""
    @property
    def resistance(self) -> _Array:
        """The resistive voltage over the current, Ohm/m."""
    @property
    def load(self) -> _Array:
        """The current over the critical current; 1024 where that is 0."""

class Terminals:
    """What a magnet's sections show over a step."""

    @property
    def voltage(self) -> _Array:
        """The whole drop (V) over each section, as a mean over the step."""
    @property
    def dv_di(self) -> _Array:
        """Its derivative (Ohm) as [voltage, current], close enough for Newton's method."""

class MagnetStep:
    """A magnet's trial step."""

    @property
    def voltage(self) -> _Array:
        """The whole drop (V) over each section, as a mean over the step."""
    @property
    def dv_di(self) -> _Array:
        """Its derivative (Ohm) as [voltage, current], close enough for Newton's method."""
    @property
    def resistance(self) -> _Array:
        """Of each section (Ohm), at the step's end."""
    @property
    def turn_voltage(self) -> _Array:
        """The drop (V) over each turn."""
    @property
    def hottest(self) -> float:
        """The highest temperature (K), at the step's end."""
    @property
    def next_step(self) -> float:
        """The step (s) that it advises next; below dt, it advises trying this one again."""
    @property
    def trouble(self) -> str:
        """Why it advises that, and where."""
    @property
    def metal_power(self) -> float:
        """W, in the metal around the coil."""
    @property
    def current_tolerance(self) -> float:
        """The error (A) that it allows a step."""
    @property
    def p_hysteresis(self) -> float:
        """The hysteresis loss (W)."""
    @property
    def p_eddy(self) -> float:
        """The eddy loss (W)."""
    @property
    def p_joule(self) -> float:
        """The joule loss (W)."""
    @property
    def p_filament(self) -> float:
        """The filament loss (W)."""
    @property
    def p_coupling(self) -> float:
        """The coupling loss (W)."""
    @property
    def p_matrix(self) -> float:
        """The matrix loss (W)."""
    @property
    def p_interstrand(self) -> float:
        """The interstrand loss (W)."""
    @property
    def p_total(self) -> float:
        """The total loss (W)."""

class MagnetEnergy:
    """A magnet's energies (J)."""

    @property
    def stored(self) -> float:
        """In the field, the strands and the cables."""
    @property
    def lost(self) -> float:
        """In the coil so far."""
    @property
    def in_heaters(self) -> float:
        """Left in the heaters' capacitors."""
    @property
    def from_heaters(self) -> float:
        """Spent in their strips and resistors so far."""

class MagnetSnapshot:
    """A copy of a magnet's committed state and of its results so far."""

class Magnet:
    """A case's coil with its fields, inductances, losses and heat, for a circuit solver to step.

    Each of its sections has a current. It heats up unless `heat` or the case says not.
    """

    def __init__(
        self,
        case: _Path | _case.Case,
        *,
        heat: bool | None = None,
        backend: Literal["auto", "cpu", "cuda"] = "auto",
        precision: Literal["double", "single"] = "double",
        threads: int = 0,
        device: int = 0,
    ) -> None: ...
    @property
    def sections(self) -> list[str]:
        """Their names, in the order of the currents."""
    @property
    def points(self) -> int:
        """The strands of the cross-section times the slices."""
    def initialize(self, currents: ArrayLike) -> None:
        """Start at time 0 from the state that a slow ramp to these currents (A) leaves."""
    def trial(self, dt: float, currents: ArrayLike) -> MagnetStep:
        """Step to these currents at the step's end, and leave no trace."""
    def estimate(self, dt: float, currents: ArrayLike) -> Terminals:
        """Guess at a trial from the steps before, in next to no time."""
    def commit(self) -> None:
        """Keep the last trial, and add it to the results."""
    def expect_switch(self) -> None:
        """Say that the circuit switches now, so that earlier steps do not judge the next."""
    def fire_heaters(self) -> None:
        """Start the heaters' clocks, unless they run already."""
    def make_normal(
        self, conductors: ArrayLike, position: float | None = None, length: float | None = None
    ) -> None:
        """Make conductors normal from now on: whole, or for a length around a position (m)."""
    def note(self, column: str, value: float) -> None:
        """Put a value of your own in the last row of timeseries.csv."""
    @property
    def time(self) -> float:
        """Of the committed state (s)."""
    @property
    def next_switch(self) -> float:
        """When the case's next quench is due (s); infinite if none is."""
    @property
    def currents(self) -> _Array:
        """Of each section (A)."""
    @property
    def resistance(self) -> _Array:
        """Of each section (Ohm)."""
    @property
    def hottest(self) -> float:
        """The highest temperature (K)."""
    @property
    def failure(self) -> str:
        """Why it makes no sense to step on, as when the coil has burnt; else empty."""
    def energy(self) -> MagnetEnergy:
        """What it stores and has lost."""
    def temperatures(self) -> _Array:
        """Of each point (K)."""
    def ledger(self) -> dict[str, _Array]:
        """The energy (J/m) that each point has lost, by kind and in total."""
    def snapshot(self) -> MagnetSnapshot:
        """Copy the committed state."""
    def restore(self, snapshot: MagnetSnapshot) -> None:
        """Go back to a snapshot."""
    def save(self, path: _Path) -> None:
        """Write the committed state and the results so far to a file."""
    def load(self, path: _Path) -> None:
        """Read such a file, of the same case."""
    def write(self, folder: _Path, warnings: Sequence[str] = ()) -> dict[str, Any]:
        """Write the files and the report that `rohf run` would, and return summary.json.

        Its warnings, with any of your own, are also issued as `InputWarning`s.
        """

class Engine:
    """Steps strand points in lockstep.

    An input is a number, an array with a value a point, or an `Input`. A step computes the
    `outputs` that are named and fills the arrays in `out`; with neither, it computes all but the
    tangents. With `sum_by` each output is a weighted sum a group.

    With `losses="all"` the strands are magnetised too. The field is then `bx` and `by` (T), or a
    signed `field`, which is taken to lie along x.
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
        losses: str | Sequence[str] = "transport",
        fill: float = 0.0,
    ) -> None: ...
    @property
    def fill(self) -> float:
        """The strands' share of a field solver's coil. Above 0, the field is that solver's B."""
    @property
    def points(self) -> int:
        """How many points it steps."""
    @property
    def backend(self) -> str:
        """ "cpu" or "cuda", whichever is in use."""
    @property
    def precision(self) -> str:
        """ "double" or "single"."""
    def set_lengths(self, lengths: ArrayLike) -> None:
        """Set the length (m) that each point stands for in sums. It starts at 1 m."""
    def make_grouping(
        self, group_of_point: ArrayLike, groups: int | None = None, weights: ArrayLike | None = None
    ) -> Grouping:
        """Sums weigh a point by `weights`, or else by its length."""
    def make_pattern(self, values: ArrayLike) -> Pattern:
        """Keep a fixed number for each point, such as its field per ampere, for `Input.times`."""
    def initialize(
        self,
        current: _Values | Input,
        field: _Values | Input | None = None,
        temperature: _Values | Input | None = None,
        *,
        bx: _Values | Input | None = None,
        by: _Values | Input | None = None,
        outputs: Sequence[str] | None = None,
        out: dict[str, Any] | None = None,
        sum_by: Grouping | None = None,
    ) -> StepResult:
        """Commit the state that a slow ramp from a virgin strand reaches."""
    def trial(
        self,
        dt: float,
        current: _Values | Input,
        field: _Values | Input | None = None,
        temperature: _Values | Input | None = None,
        *,
        bx: _Values | Input | None = None,
        by: _Values | Input | None = None,
        outputs: Sequence[str] | None = None,
        out: dict[str, Any] | None = None,
        sum_by: Grouping | None = None,
    ) -> StepResult:
        """Step from the committed state, and leave that alone."""
    def commit(self) -> None:
        """Accept the last trial's state."""
    def step(
        self,
        dt: float,
        current: _Values | Input,
        field: _Values | Input | None = None,
        temperature: _Values | Input | None = None,
        *,
        bx: _Values | Input | None = None,
        by: _Values | Input | None = None,
        outputs: Sequence[str] | None = None,
        out: dict[str, Any] | None = None,
        sum_by: Grouping | None = None,
    ) -> StepResult:
        """A trial and its commit, in place."""
    def advance(
        self,
        dts: ArrayLike,
        current: _Values | Input,
        field: _Values | Input | None = None,
        temperature: _Values | Input | None = None,
        *,
        bx: _Values | Input | None = None,
        by: _Values | Input | None = None,
    ) -> dict[str, _Array]:
        """Commit many steps, and return the totals of each.

        An input that changes has the shape (steps, 1) or (steps, points).
        """
    def synchronize(self) -> None:
        """Wait for the work that has been queued on a GPU."""
    def snapshot(self) -> Snapshot:
        """Copy the committed state and energies in memory, to go back to."""
    def restore(self, snapshot: Snapshot) -> None:
        """Go back to a snapshot."""
    def save(self, path: _Path) -> None:
        """Write the committed state, the energies and the lengths to an HDF5 file."""
    def load(self, path: _Path) -> None:
        """Read a file that `save` wrote, for the same strands and points."""
    def energies(self) -> _Array:
        """Each point's hysteresis, eddy and Joule energy (J/m), with the shape (points, 3)."""
    def ledger(self) -> dict[str, _Array]:
        """Each point's energy (J/m) by kind of loss, and its total."""
    def state(self) -> _Array:
        """The committed state, with a row a point."""

class _Case:
    """What `rohf.Case` holds."""

    @staticmethod
    def load(file: _Path) -> _Case: ...
    @staticmethod
    def parse(text: str, folder: _Path) -> _Case: ...
    def changed(self, changes: Sequence[tuple[str, str]]) -> _Case: ...
    def json(self) -> str: ...
    def source(self) -> os.PathLike[str]: ...
    def run(
        self, backend: str, precision: str, threads: int, device: int
    ) -> tuple[_Result, str]: ...

class _Result:
    """What `rohf.Result` holds."""

    def summary(self) -> str: ...
    def tables(self) -> list[str]: ...
    def table(self, name: str) -> dict[str, NDArray[Any]]: ...
    def html(self) -> str: ...
    def write(self, folder: _Path) -> None: ...
    def inputs(self) -> list[os.PathLike[str]]: ...

class _Findings:
    """What `rohf.StudyResult` holds."""

    def summary(self) -> str: ...
    def members(self) -> dict[str, NDArray[Any]]: ...
    def html(self) -> str: ...
    def write(self, folder: _Path) -> None: ...

def study(
    text: str | None,
    source: _Path,
    case: _Case | None,
    out: _Path | None,
    resume: bool,
    backend: str,
    precision: str,
    threads: int,
    device: int,
) -> _Findings: ...
def publish(files: dict[str, bytes], folder: _Path, inputs: Sequence[_Path]) -> None: ...
def on_one_line(text: str) -> str: ...
def presets() -> list[str]:
    """The names of the built-in strands."""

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
