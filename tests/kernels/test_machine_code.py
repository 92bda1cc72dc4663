"""What the compilers made of the kernels."""

import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

from magnets import BUILD

OBJECTS = BUILD / "kernels/CMakeFiles/rohf_cuda.dir/cuda"


def dump(option, source="kernels", count=23):
    """What cuobjdump says of each kernel for sm_80, by its readable name."""
    compiled = OBJECTS / f"{source}.cu.o"
    if not compiled.exists():
        pytest.skip("the build has no CUDA")
    tools = next(Path(sysconfig.get_path("purelib")).glob("nvidia/*/bin/cuobjdump")).parent
    text = subprocess.check_output(
        [tools / "cuobjdump", option, "-arch", "sm_80", compiled],
        text=True,
        env={"PATH": str(tools)},
    )
    _, *parts = re.split(r"Function :? ?(\w+)", text)
    if not parts:
        pytest.skip("the build has no code for sm_80")
    names = subprocess.check_output(["c++filt", *parts[::2]], text=True).splitlines()
    kernels = {
        re.search(r"\w+_kernel(<.*>)?(?=\()", name)[0]: body
        for name, body in zip(names, parts[1::2], strict=True)
    }
    assert len(kernels) == count
    return kernels


def test_no_kernel_spills_and_steps_leave_half_occupancy():
    for name, usage in dump("-res-usage").items():
        assert "STACK:0 " in usage, name
        assert "LOCAL:0 " in usage, name
        # The blocks of 256 threads that share a multiprocessor: fewer for the magnetisation.
        blocks = 1 if name.startswith("field_t") else 2 if name.endswith("true>") else 4
        assert int(re.search(r"REG:(\d+)", usage)[1]) <= 256 // blocks, name
        assert int(re.search(r"SHARED:(\d+)", usage)[1]) <= 163 * 1024 // blocks, name


def test_no_kernel_of_a_discharge_spills_and_a_block_of_512_threads_fits():
    for name, usage in dump("-res-usage", "heat", 12).items():
        assert "STACK:0 " in usage, name
        assert "LOCAL:0 " in usage, name
        assert int(re.search(r"REG:(\d+)", usage)[1]) <= 128, name


def test_twelve_teams_fit_on_a_multiprocessor_with_their_state_in_registers():
    for name, usage in dump("-res-usage", "teams", 4).items():
        assert int(re.search(r"STACK:(\d+)", usage)[1]) <= 32, name
        assert "LOCAL:0 " in usage, name
        assert 12 * 32 * int(re.search(r"REG:(\d+)", usage)[1]) <= 65536, name


def test_single_precision_kernels_use_doubles_only_to_add_energies():
    for name, code in dump("-sass").items():
        doubles = re.findall(r"\b(DADD|DMUL|DFMA|DSETP|MUFU\.\w+64H)\b", code)
        if "_kernel<float" in name:
            assert set(doubles) == {"DADD"}, name
            assert len(doubles) <= 6, name
        elif "_kernel<double" in name:
            assert "DFMA" in doubles


def test_instruction_sets_share_no_function_for_the_linker_to_mix_up():
    objects = list(BUILD.glob("kernels/CMakeFiles/rohf_cpu_*.dir/**/*.o"))
    assert objects
    for path in objects:
        own = re.search(r"rohf_cpu_(\w+)\.dir", str(path))[1]
        symbols = subprocess.check_output(["nm", "-C", "--defined-only", path], text=True)
        assert [
            line
            for line in symbols.splitlines()
            if " W " in line and f"kernels::{own}::" not in line
        ] == []
