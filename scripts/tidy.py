"""Runs clang-tidy once on each translation unit of some build folders.

Clang cannot read nvcc's commands. The CUDA sources are checked as the stand-in's build has them.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def sources_in(unit: Path) -> set[Path]:
    """A unity file stands for the sources that it includes."""
    is_unity = "Unity" in unit.parts
    names = re.findall(r'#include "(.*)"', unit.read_text()) if is_unity else [str(unit)]
    paths = {Path(name) for name in names}
    return {
        p
        for p in paths
        if p.is_relative_to(ROOT)
        and not p.is_relative_to(ROOT / "build")
        and not p.is_relative_to(ROOT / ".venv")
    }


def commands(folders: list[str]) -> list[list[str]]:
    seen: set[tuple[Path, bool]] = set()
    found = []
    for folder in folders:
        for entry in json.loads(Path(folder, "compile_commands.json").read_text()):
            compiler, *words = shlex.split(entry["command"])
            # AVX-512 has code of its own; the other instruction sets share theirs.
            sources = {(path, "-mavx512f" in words) for path in sources_in(Path(entry["file"]))}
            if "nvcc" in compiler or sources <= seen:
                continue
            seen |= sources
            flags = [
                word
                for word in words[: words.index("-o")]
                if not word.startswith(("-W", "--param", "-fno-tree", "-fsanitize"))
            ]
            found.append(
                [
                    "clang-tidy",
                    "--quiet",
                    f"--config-file={ROOT / '.clang-tidy'}",
                    entry["file"],
                    "--",
                    *flags,
                ]
            )
    return found


def passes(command: list[str]) -> bool:
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout + result.stderr)
    return result.returncode == 0


if __name__ == "__main__":
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(passes, commands(sys.argv[1:])))
    print(f"clang-tidy: {sum(outcomes)} of {len(outcomes)} translation units are clean")
    sys.exit(0 if outcomes and all(outcomes) else 1)
