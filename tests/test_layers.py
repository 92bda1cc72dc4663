"""The layers of docs/architecture.md, and what the libraries show of themselves."""

import re
import subprocess

from magnets import BUILD, ROOT

LAYERS = [
    "include/rohf",
    "kernels",
    "host/base",
    "host/engine",
    "host/coil",
    "host/field",
    "host/magnet",
    "host/circuit",
    "host/formats",
    "host/run",
    "host/fit",
    "host/read",
    "host/write",
    "host/solve",
    "host/study",
    "host/steam",
    "host/fmu",
    "bench",
    "host/app",
    "host/cli",
    "host/bindings",
]


def sources():
    for layer in LAYERS:
        for path in (ROOT / layer).rglob("*"):
            if path.suffix in (".h", ".hpp", ".cpp", ".cu", ".f90", ".pyi"):
                yield str(path.relative_to(ROOT)), path.read_text()


def level(path):
    path = "include/" + path if path.startswith("rohf/") else path
    return next(n for n, layer in enumerate(LAYERS) if path.startswith(layer + "/"))


def test_a_layer_includes_only_those_below_it():
    includes = [
        (path, included)
        for path, text in sources()
        for included in re.findall(r'#include "(.*)"', text)
    ]
    assert len(includes) > 300
    assert [(path, included) for path, included in includes if level(included) > level(path)] == []


def test_the_discharge_knows_the_magnet_by_its_public_calls_alone():
    circuit = [text for path, text in sources() if path.startswith("host/circuit/")]
    assert any('"rohf/magnet.hpp"' in text for text in circuit)
    assert not any('"host/magnet/' in text for text in circuit)


def test_the_eddy_loss_is_named_in_few_files():
    naming = [
        path
        for path, text in sources()
        if re.search(r"p_eddy|[.:]eddy\b|\"eddy\"", text, re.IGNORECASE)
    ]
    assert len(naming) <= 12, naming


def test_the_libraries_export_only_what_the_headers_declare():
    declared = set(
        re.findall(r"\w+", "".join(p.read_text() for p in (ROOT / "include/rohf").iterdir()))
    )
    for library in ("host/librohf.so", "host/engine/librohf_engine.so"):
        symbols = subprocess.check_output(
            ["nm", "-DCj", "--defined-only", BUILD / library], text=True
        )
        names = [
            re.sub(r"^.* for |\[abi:\w+\]|\(.*|operator.*", "", line)
            for line in symbols.splitlines()
        ]
        assert len(names) > 20
        assert [
            n for n in names if not n.startswith("rohf") or set(re.findall(r"\w+", n)) - declared
        ] == []
