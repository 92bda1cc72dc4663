"""Tables and YAML as people save them, and what is refused."""

from xml.etree import ElementTree

import numpy as np
import pytest
import yaml

from magnets import ROOT, run, table, write_case

PLAIN = "time,current,field,temperature\n0,0,0.5,1.9\n0.002,1250.5,1.5,2.5\n0.004,-300,2,4.25\n"
BODY = PLAIN.split("\n", 1)[1]
SAVED = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "Windows code page": ("Rampe à 1,9 K (µ)\n" + PLAIN).encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces": PLAIN.replace(",", "   "),
    "quotes": "\n".join(",".join(f'"{f}"' for f in row.split(",")) for row in PLAIN.split()),
    "upper case": PLAIN.upper(),
    "comments": "% made by a solver\n" + PLAIN.replace("\n0.004", "\n# turning\n0.004"),
    "header in a comment": "# " + PLAIN,
    "title": "Ramp 7, magnet 2\n\n" + PLAIN,
    "empty rows": PLAIN.replace("\n", "\n\n,,,\n"),
    "extra columns": "\n".join(
        f"{note},{row}" for note, row in zip(["note", "a", "", "b"], PLAIN.split(), strict=True)
    ),
    "Fortran": PLAIN.replace("1250.5", "1.2505D+03"),
    "letters": "t,I,B,T\n" + BODY,
    "names with units": "Time [s],I (A),B/T,Temp\n" + BODY,
    "other units": "t (ms),I [kA],B [mT],T [K]\n0,0,500,1.9\n2,1.2505,1500,2.5\n4,-0.3,2000,4.25\n",
    "a repeated row": PLAIN + "0.004,-300,2,4.25\n",
    "a rounding error back": PLAIN + "0.0039999999999999992,-300,2,4.25\n",
}


def strand_on(command, content, strand="nbti-54", status=0):
    (command.folder / "drive.csv").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    return command("strand", strand, "drive.csv", status=status)


@pytest.mark.parametrize("how", SAVED)
def test_a_drive_reads_the_same_however_it_was_saved(command, how):
    assert strand_on(command, SAVED[how]).stdout == strand_on(command, PLAIN).stdout


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (PLAIN + "0.004,-200,2,4.25\n", 5, "repeats line 4"),
        (PLAIN + "0.003,-300,2,4.25\n", 5, "steps back"),
        (PLAIN.replace("1250.5", "nan"), 3, "not a number"),
        (PLAIN.replace("0.002", "#DIV/0!"), 3, "not a number"),
        (PLAIN.replace("\n0,", "\n#N/A,"), 2, "not a number"),
        (PLAIN.replace("1250.5", ""), 3, "is missing"),
        (PLAIN.replace("1250.5", "1250,5"), 3, "5 values"),
        (PLAIN.replace("4.25", "-4"), 4, "must be above 0"),
        (PLAIN.replace("current", "current [furlong]"), 1, "'furlong'"),
        (PLAIN.replace("field", "I"), 1, "could be the current"),
        (PLAIN.replace("current", "voltage"), 1, "no column 'current'"),
        ("time\tcurrent\n0\t0\n1\t1,250\n", 3, "decimals or thousands"),
        ("time,current\n0," + "1" * 70_000, 2, "limit"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_doubtful_table_is_refused_with_its_line(command, content, line, cause):
    message = strand_on(command, content, status=2).stderr
    assert f"drive.csv, line {line}:" in message
    assert cause in message


@pytest.mark.parametrize(
    "content", [b"", b"time,current\n", bytes(range(256))], ids=["empty", "no rows", "binary"]
)
def test_what_is_no_table_is_refused(command, content):
    assert "drive.csv" in strand_on(command, content, status=2).stderr


def test_every_real_waveform_reads_as_it_is(command, data):
    paths = [path for path in (data / "waveforms").iterdir() if not path.name.startswith("LICENSE")]
    assert len(paths) == 9
    for path in paths:
        rows = np.array(
            [line.replace(",", " ").split()[:2] for line in path.read_text().strip().splitlines()],
            float,
        )
        out = table(command("strand", "nbti-54", path).stdout)
        assert len(out) == len(np.unique(rows[:, 0].round(12))), path.name
        np.testing.assert_allclose(
            np.interp(rows[:, 0], out["time"], out["current"]), rows[:, 1], atol=1e-6
        )


@pytest.mark.parametrize(
    "header", ["alphas,kappas,taus", "alpha,kappa,tau_e", "# alphas kappas taus"]
)
def test_fiqus_parameter_files_load_with_every_cell(command, header):
    strand = yaml.safe_load((ROOT / "presets/nbti-54.yaml").read_text())
    gap = " " if header.startswith("#") else ","
    rows = [
        gap.join(str(cell[key]) for key in ("weight", "coercivity", "time_constant"))
        for cell in strand["cells"]
    ]
    (command.folder / "cells.csv").write_text("\n".join([header, *rows]))
    (command.folder / "strand.yaml").write_text(yaml.safe_dump(strand | {"cells": "cells.csv"}))
    assert strand_on(command, PLAIN, "strand.yaml").stdout == strand_on(command, PLAIN).stdout


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("length:", "lenght:", "did you mean 'length'"),
        ("length: 2", "length: 2\n  length: 3", "duplicate key"),
        ("length: 2", "length: -2", "-2 m, but must be"),
        ("length: 2", "length: two", "number"),
        ("length: 2", "length: 2\n  slices: 1.5", "whole"),
        ("length: 2", "length: 2\n  slices: 1e12", "100000000"),
        ("temperature: 1.9", "temperature: 0", "0 K"),
        ("nbti-54", "nbti54", "did you mean 'nbti-54'"),
        ("time_step: samples", "time_step: 1e-12", "limit of 100000000"),
        ("strand:", "x: " + "[" * 100 + "]" * 100 + "\nstrand:", "limit"),
        ("strand:", BOMB + "strand:", "limit"),
        ("strand:", "a: [\nstrand:", ""),
    ],
    ids=lambda value: value[-25:],
)
def test_a_bad_case_is_refused_with_its_line(command, old, new, cause):
    path = command.folder / write_case(command.folder)
    path.write_text(path.read_text().replace(old, new))
    message = command.refuses("run", "case.yaml", "--dry-run")
    assert "case.yaml, line " in message
    assert cause in message


def test_too_many_points_for_the_memory_are_refused_at_once(command):
    case = write_case(
        command.folder,
        coil={"slices": 10**8},
        output={"snapshots": list(range(1, 50))},
        drive={"current": {"shape": "ramp", "to": 1, "duration": 50}},
    )
    assert "bytes of memory" in command.refuses("run", case)


def test_paths_are_relative_to_their_file(command):
    (command.folder / "elsewhere").mkdir()
    write_case(command.folder / "elsewhere")
    command("run", "elsewhere/case.yaml", "--out", "far")
    assert (command.folder / "far/loss_map.csv").read_text() == (
        run(command).folder / "loss_map.csv"
    ).read_text()


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["rnu"],
        ["run"],
        ["strand", "nbti-54", "absent.csv"],
        ["bench", "--cells", "65"],
        ["run", "x.yaml", "--precision", "half"],
        ["run", "x.yaml", "--checkpoint-every", "often"],
    ],
)
def test_bad_usage_exits_with_2(command, arguments):
    assert command.refuses(*arguments).startswith("rohf: ")


def test_info_and_help_name_what_there_is(command):
    info = command("info").stdout
    for preset in (ROOT / "presets").iterdir():
        assert preset.stem in info
    for name in ("run", "strand", "reference", "fit", "bench"):
        assert f"Usage: rohf {name}" in command(name, "--help").stdout


def test_a_strand_plot_is_well_formed(command):
    strand_on(command, PLAIN)
    command("strand", "nbti-54", "drive.csv", "--plot", "loop.svg")
    assert len(ElementTree.parse(command.folder / "loop.svg").findall(".//{*}polyline")) == 5
