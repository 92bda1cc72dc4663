"""Uses an installed wheel, and fails if it took any but the basic libraries from the system."""

import re
import subprocess
import sys
from pathlib import Path

import rohf

Path("case.yaml").write_text(
    f"strand: lhc-mb-outer\nlosses: [transport, magnetization]\n"
    f"coil: {{map: {sys.argv[1]}, reference_current: 550, length: 1}}\n"
    f"drive: {{current: {{shape: ramp, to: 550, rate: 10}}}}\n"
)
assert rohf.run("case.yaml", out="results")["energy"]["filament"] > 0
assert "nbti-54" in subprocess.check_output([Path(sys.prefix, "bin/rohf"), "info"], text=True)

subprocess.run(
    [sys.executable, Path(__file__).with_name("use_package.py"), Path(sys.argv[1]).parent],
    check=True,
)

BASIC = r"/(ld-linux.*|lib(c|m|dl|rt|z|pthread|resolv|gcc_s|stdc\+\+))\.so"
needed = subprocess.check_output(["/usr/bin/ldd", rohf._core.__file__], text=True)
foreign = [
    path
    for path in re.findall(r"=> (\S+)", needed)
    if not path.startswith(sys.prefix) and not re.search(BASIC, path)
]
assert foreign == [], foreign
