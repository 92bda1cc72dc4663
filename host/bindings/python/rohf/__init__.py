"""The flux, voltage and loss of superconducting strands, by ROHF and ROHM. Units are SI."""

import json
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from rohf import _core
from rohf._arrays import InputWarning
from rohf._case import Case, Result, Stopped
from rohf._core import (
    Engine,
    Error,
    Grouping,
    Input,
    InputError,
    Magnet,
    MagnetEnergy,
    MagnetSnapshot,
    MagnetStep,
    Pattern,
    Snapshot,
    StepResult,
    Strand,
    Terminals,
    __version__,
    presets,
)
from rohf._study import StudyResult, study

__all__ = [
    "Case",
    "Engine",
    "Error",
    "Fit",
    "Grouping",
    "Input",
    "InputError",
    "InputWarning",
    "Magnet",
    "MagnetEnergy",
    "MagnetSnapshot",
    "MagnetStep",
    "Pattern",
    "Result",
    "Snapshot",
    "StepResult",
    "Stopped",
    "Strand",
    "StudyResult",
    "Terminals",
    "__version__",
    "fit",
    "presets",
    "run",
    "study",
]

_Path = str | os.PathLike[str]


def run(
    case: _Path,
    out: _Path,
    *,
    backend: Literal["auto", "cpu", "cuda"] = "auto",
    precision: Literal["double", "single"] = "double",
    threads: int = 0,
    checkpoint_every: int = 0,
    resume: bool = False,
    check_step: bool = False,
) -> dict[str, Any]:
    """Do what `rohf run` does, for a ramp or a discharge, and return its summary.json.

    `checkpoint_every` counts steps. Each of the run's warnings is also issued as an `InputWarning`.
    """
    summary: dict[str, Any] = json.loads(
        _core.run(case, out, backend, precision, threads, checkpoint_every, resume, check_step)
    )
    for warning in summary["warnings"]:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return summary


@dataclass(frozen=True)
class Fit:
    """A fitted strand, and its errors as `rohf fit --json` prints them."""

    strand: Strand
    errors: dict[str, Any]


def fit(
    references: _Path | Iterable[_Path],
    *,
    cells: int | str = 7,
    memory: Literal["reversible", "lumped"] = "reversible",
    rate_independent: bool = False,
    objective: Literal["loss", "flux"] = "loss",
    critical_current: float | None = None,
    like: Strand | _Path | None = None,
    out: _Path | None = None,
    report: _Path | None = None,
    fiqus: _Path | None = None,
) -> Fit:
    """Do what `rohf fit` does. It writes only the files that are named."""
    strand, errors = _core.fit(
        [references] if isinstance(references, str | os.PathLike) else list(references),
        str(cells),
        memory,
        rate_independent,
        objective,
        critical_current,
        like if like is None or isinstance(like, Strand) else Strand.load(like),
        [out, report, fiqus],
    )
    fitted = Fit(strand, json.loads(errors))
    for warning in fitted.errors["warnings"]:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return fitted
