"""Runs each page's snippets in order, in a folder that has the reader's own maps.

A block whose first line is a comment with a file's name is written to that file.
"""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from magnets import BUILD, HEADER, ROOT
from steam_model import write_steam_model

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# These would run this very test, or take many minutes: they are only checked to exist.
DRY = {"make ": "make --dry-run --directory ROOT ", "pip install .": "test -f ROOT/pyproject.toml"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_snippet_runs(page, tmp_path, installed, request):
    shutil.copy(ROOT / "examples/magnet.map2d", tmp_path)
    rows = np.loadtxt(tmp_path / "magnet.map2d", skiprows=1)
    rows *= [1, 1, 1, 1, 1, 0.52, 0.52, 1, 0.5, 1]
    np.savetxt(tmp_path / "low.map2d", rows, fmt="%g", header=HEADER, comments="")
    write_steam_model(tmp_path)
    for folder in ("examples", "bench"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    environment = os.environ | {
        "PATH": f"{BUILD}:{os.environ['PATH']}",
        "CMAKE_PREFIX_PATH": str(installed),
    }
    session = ""
    for language, text in re.findall(
        r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE
    ):
        if named := re.match(r"(?:#|//) (\w+\.\w+)\n", text):
            (tmp_path / named[1]).write_text(text)
            continue
        assert language in ("sh", "python"), text
        if language == "python":
            session += text
            command = [sys.executable, "-c", session]
        else:
            for start, dry in DRY.items():
                text = re.sub(
                    "^" + re.escape(start), dry.replace("ROOT", str(ROOT)), text, flags=re.MULTILINE
                )
            if "mpirun" in text:
                text = text.replace("mpirun -n 2", " ".join(request.getfixturevalue("mpirun")(2)))
            command = ["bash", "-euc", text]
        result = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, text + result.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
            ]
