"""Runs an ngspice netlist with a rohf magnet in it: python -m rohf.spice NETLIST CASE --out DIR."""

import argparse
import csv
import os
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rohf._case import Case
from rohf._core import Error, InputError, Magnet
from rohf._netlist import FIXED, Netlist, read_netlist
from rohf._ngspice import Analysis

_Path = str | os.PathLike[str]
_FIRST_WINDOW = 1e-6  # s
_FEWEST_WINDOWS = 200


class _Coupling:
    """Stands in for the magnet, window by window.

    Within a window ngspice sees the magnet's own linear estimate, and takes its own steps. At its
    end the magnet takes one step to ngspice's currents. The flux by which the estimate was wrong
    is made up for in the next window, so the two never drift apart.
    """

    def __init__(self, magnet: Magnet, netlist: Netlist) -> None:
        self.magnet, self.netlist = magnet, netlist
        self.size = len(magnet.sections)
        self.rows: list[dict[str, float]] = []
        self.time = 0.0
        self.arrears, self.rate = np.zeros(self.size), np.zeros(self.size)
        self.currents = np.full(self.size, netlist.current)
        self.tolerance = 0.0
        self.drop = self.flux = 0.0  # over the terminals: now (V), and in this window (V s)
        magnet.initialize(self.currents)
        self._open(_FIRST_WINDOW, 0)
        self.offset[:] = 0  # at the operating point the magnet is a short circuit

    def source(self, name: str) -> float:
        if not name.startswith("vrohf_"):
            raise InputError(f"nothing gives the external source {name} its value")
        _, kind, *place = name.split("_")
        if kind == "e":
            return float(self.offset[int(place[0])])
        return float(self.inductance[int(place[0]), int(place[1])]) - FIXED * (place[0] == place[1])

    def longest_step(self, time: float) -> float:
        return max(self.closes - time, self.slack)

    def accept(self, values: dict[str, float]) -> None:
        if "vrohf_i_0#branch" not in values:
            raise InputError(f"{self.netlist.place}: the magnet is in a branch of .if that is off")
        if values["time"] > 0:
            drop = values["rohf_terminals"]
            self.flux += (values["time"] - self.time) * (drop + (self.drop or drop)) / 2
            self.drop = drop
        self.time = values["time"]
        self.currents = np.array([values[f"vrohf_i_{k}#branch"] for k in range(self.size)])
        if not self.rows:
            self._start()
        own = ((re.sub(r"(.*)#branch", r"i(\1)", name), value) for name, value in values.items())
        self.rows.append({name: value for name, value in own if "rohf_" not in name})
        dt = self.time - self.magnet.time
        # A switch in the circuit ends a long window early.
        surprise = np.abs(self.currents - self.magnet.currents - dt * self.rate).max()
        is_due = self.time >= self.closes - self.slack
        if is_due or (dt > _FIRST_WINDOW and surprise > self.tolerance):
            self.close(is_early=not is_due)

    def _start(self) -> None:
        given, found = self.netlist.current, self.currents[0]
        if given and abs(found - given) > 0.01 * abs(given):
            self.netlist.warnings.append(
                f"{self.netlist.place}: the magnet starts at the operating point's {found:.4g} A, "
                f"and not at {given:g} A, which holds only with `uic` on the .tran line."
            )
        self.magnet.initialize(self.currents)
        self._open(_FIRST_WINDOW, 0)

    def close(self, is_early: bool = False) -> None:
        dt = self.time - self.magnet.time
        if dt < 1e-4 * _FIRST_WINDOW:
            return
        change = self.currents - self.magnet.currents
        step = self.magnet.trial(dt, self.currents)
        self.magnet.commit()
        self.magnet.note("terminal_voltage", self.flux / dt)
        self.flux = 0
        if self.magnet.failure:
            raise Error(self.magnet.failure)
        self.arrears += dt * (step.voltage - self.offset) - self.inductance @ change
        self.rate, self.tolerance = change / dt, step.current_tolerance
        self._open(min(step.next_step, dt / 2) if is_early else step.next_step, dt)

    def _open(self, span: float, last: float) -> None:
        magnet = self.magnet
        span = min(max(span, _FIRST_WINDOW), self.netlist.end / _FEWEST_WINDOWS)
        switch = magnet.next_switch
        if magnet.time >= self.netlist.fire * (1 - 1e-9):
            magnet.fire_heaters()
        else:
            switch = min(switch, self.netlist.fire)
        left = switch - magnet.time
        span = left if left <= span else min(span, left / 2)
        self.closes = magnet.time + span
        # A sliver of a step upsets ngspice, so only a switching time is met exactly.
        self.slack = 1e-4 * _FIRST_WINDOW if span == left else 0.3 * span
        change = span * self.rate
        guess = magnet.estimate(span, magnet.currents + change)
        self.inductance = span * guess.dv_di
        self.offset = guess.voltage - guess.dv_di @ change + self.arrears / max(span, last)


def _write_table(path: Path, names: Sequence[str], rows: Iterable[Iterable[float]]) -> None:
    """Whole or not at all, and with no name that a spreadsheet would take for a formula."""
    hidden = path.with_name(f".{path.name}.partial")
    with hidden.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow("'" * name.startswith(tuple("=+-@")) + name for name in names)
        writer.writerows(rows)
    hidden.replace(path)


def _measured(names: list[str], printed: list[str]) -> dict[str, float]:
    """The results of `.meas`; NaN for one that has failed."""
    lines = (re.match(r"(\S+?)\s*=\s*([-+]?\d\S*)", line) for line in printed)
    found = {line[1]: line[2] for line in lines if line}
    return {name: float(found.get(name, "nan")) for name in names}


def run(netlist: _Path, case: _Path | Case, out: _Path, **options: Any) -> dict[str, Any]:
    """Run a netlist's `.tran`, write the magnet's files and spice.csv, and return its summary.

    The line `Xmagnet top bottom rohf current=11850 fire=20m` marks the magnet of `case`. It has a
    node before, between and after its sections. `current` (A) is its current at the start under
    `uic`, and `fire` (s) starts its heaters' clocks. `options` are those of `rohf.Magnet`.

    Each of the summary's warnings is also issued as an `InputWarning`. If ngspice stops early or
    the coil burns, the results so far are written, and `rohf.Error` has the cause.
    """
    magnet = Magnet(case, **options)
    read = read_netlist(Path(netlist), magnet.sections)
    coupling = _Coupling(magnet, read)
    analysis = Analysis(coupling)
    analysis.run(read.lines)
    said = "\n".join(analysis.messages)
    if not coupling.rows:
        raise analysis.failure or InputError(f"{netlist}: ngspice cannot run it:\n{said}")
    try:
        if analysis.failure is None:
            coupling.close()
    except Error as failure:
        analysis.failure = failure
    stop = ""
    if analysis.failure or coupling.time < read.end * (1 - 1e-6):
        cause = f"the magnet: {analysis.failure}" if analysis.failure else f"ngspice:\n{said}"
        stop = f"stops at {coupling.time:g} s of {read.end:g} s. From {cause}"
        read.warnings.insert(0, f"The run {stop}")
    elif said:
        read.warnings.append(f"ngspice says: {said}")
    if magnet.time == 0:
        raise analysis.failure or Error(f"{netlist}: the run {stop}")

    summary = magnet.write(out, read.warnings)
    names = ["time", *sorted(coupling.rows[0].keys() - {"time"})]
    _write_table(
        Path(out, "spice.csv"), names, (map(row.__getitem__, names) for row in coupling.rows)
    )
    if measured := _measured(read.measures, analysis.printed):
        _write_table(Path(out, "spice_measures.csv"), list(measured), [measured.values()])
    if analysis.failure is not None and not isinstance(analysis.failure, Error):
        raise analysis.failure
    if stop:
        raise Error(f"{netlist}: {out} has the results so far, but the run {stop}")
    return summary


def main() -> int:
    """The command."""
    parser = argparse.ArgumentParser(prog="python -m rohf.spice", description=run.__doc__)
    parser.add_argument("netlist")
    parser.add_argument("case")
    parser.add_argument("--out", required=True, help="the folder for the results")
    arguments = parser.parse_args()
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
    try:
        found = run(arguments.netlist, arguments.case, arguments.out)["discharge"]
    except Error as failure:
        print(f"rohf: {failure}", file=sys.stderr)
        return 2 if isinstance(failure, InputError) else 1
    print(f"Hottest {found['hottest']:.1f} K. See {Path(arguments.out, 'report.html')}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
