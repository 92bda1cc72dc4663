"""Many variations of a case."""

import json
import warnings
from collections.abc import Mapping
from typing import Any, Literal

from rohf import _core
from rohf._arrays import InputWarning
from rohf._case import Case, Table, _Path, _yaml


class StudyResult:
    """What a study has found. It shows itself in a notebook.

    `summary` is summary.json, and `members` is members.csv as a dict of arrays.
    """

    def __init__(self, findings: _core._Findings) -> None:
        self._findings = findings
        self.summary: dict[str, Any] = json.loads(findings.summary())
        self.members: Table = findings.members()

    def write(self, folder: _Path) -> None:
        """Write what `rohf study` would: all of the files, or none."""
        self._findings.write(folder)

    def __repr__(self) -> str:
        verdict = "passes" if self.summary["passes"] else "does not pass"
        return f"<rohf.StudyResult: {self.summary['members']} members, {verdict}>"

    def _repr_html_(self) -> str:
        return self._findings.html()


def study(
    keys: _Path | Mapping[str, Any],
    out: _Path | None = None,
    *,
    folder: _Path = ".",
    resume: bool = False,
    backend: Literal["auto", "cpu", "cuda"] = "auto",
    precision: Literal["double", "single"] = "double",
    threads: int = 0,
    device: int = 0,
) -> StudyResult:
    """Do what `rohf study` does, from a study file or from its keys.

    Among those, `case` may be a `Case`, and paths are relative to `folder`. Files are written only
    to `out`, from which an interrupted study can `resume`. A limit that is broken raises nothing:
    see `summary["passes"]`. Each kind of warning is issued once, as an `InputWarning`.
    """
    if resume and out is None:
        raise _core.InputError("resume needs the folder `out` of the study that was interrupted")
    text, source, case = None, folder, None
    if isinstance(keys, Mapping):
        if isinstance(keys.get("case"), Case):
            case = keys["case"]._case
        text = _yaml({k: v for k, v in keys.items() if k != "case" or case is None}, "")
    else:
        source = keys
    result = StudyResult(
        _core.study(text, source, case, out, resume, backend, precision, threads, device)
    )
    for kind in result.summary["warnings"]:
        count, first = len(kind["members"]), kind["members"][0]
        message = f"In {count} of the members, as in member {first}: {kind['example']}"
        warnings.warn(message, InputWarning, stacklevel=2)
    return result
