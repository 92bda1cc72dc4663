"""Works out, on paper, the most point-steps a second that some GPUs could take. Needs nvcc."""

import re
import subprocess
import sysconfig
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Gpu:
    name: str
    multiprocessors: int
    clock: float  # Hz, boosted
    double_lanes: int  # of a multiprocessor
    single_lanes: int
    bandwidth: float  # bytes/s


GPUS = (
    Gpu("A100 80 GB", 108, 1.41e9, 32, 64, 2039e9),
    Gpu("H100 SXM", 132, 1.98e9, 64, 128, 3350e9),
    Gpu("RTX 4090", 128, 2.52e9, 2, 128, 1008e9),
)
ISSUED_LANES, SPECIAL_LANES = 128, 16


def instructions() -> dict[tuple[str, str], list[str]]:
    """Of each probe up to its exit, which leaves out the rare slow path of a division."""
    tools = next(Path(sysconfig.get_path("purelib")).glob("nvidia/*/bin"))
    with tempfile.NamedTemporaryFile(suffix=".cubin") as cubin:
        flags = [
            "-std=c++20",
            "--fmad=false",
            "--expt-relaxed-constexpr",
            "-arch=sm_80",
            "-cubin",
            f"-I{ROOT}",
            f"-I{ROOT}/include",
        ]
        subprocess.run(["nvcc", *flags, ROOT / "bench/probe.cu", "-o", cubin.name], check=True)
        text = subprocess.check_output(
            [tools / "cuobjdump", "-sass", cubin.name], text=True, env={"PATH": str(tools)}
        )
    return {
        (path, kind): re.findall(r"\*/\s+(?:@!?U?P\d )?([A-Z][A-Z0-9]+)", code)
        for path, kind, code in re.findall(
            r"Function : \w+(far|near)\w*_icI([df])(.*?) EXIT", text, re.DOTALL
        )
    }


def doubles(code: list[str]) -> int:
    return sum(op in ("DADD", "DMUL", "DFMA", "DSETP") for op in code)


def arithmetic_ceiling(gpu: Gpu, code: list[str]) -> float:
    cycles = max(
        doubles(code) / gpu.double_lanes,
        sum(op in ("FADD", "FMUL", "FFMA") for op in code) / gpu.single_lanes,
        code.count("MUFU") / SPECIAL_LANES,
        len(code) / ISSUED_LANES,
    )
    return gpu.multiprocessors * gpu.clock / cycles


def main() -> None:
    probes = instructions()
    for (path, kind), code in probes.items():
        print(f"{path} Ic, {kind}: {len(code)} instructions, {doubles(code)} in double")
    print("\nBillions a second: by memory (single step), by arithmetic far from Ic, and near it")
    for kind, precision, step_bytes in (("d", "double", 152), ("f", "single", 96)):
        far = probes["far", kind]
        for gpu in GPUS:
            ceilings = (
                gpu.bandwidth / step_bytes,
                arithmetic_ceiling(gpu, far),
                arithmetic_ceiling(gpu, far + probes["near", kind]),
            )
            print(
                f"| {gpu.name} | {precision} | "
                + " | ".join(f"{rate / 1e9:.1f}" for rate in ceilings)
                + " |"
            )


if __name__ == "__main__":
    main()
