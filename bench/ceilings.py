"""Works out, on paper, the most point-steps a second that some GPUs could take.

The counts are of the PTX instructions that the batch kernel executes under the CUDA stand-in, which
`make test-sanitized` builds.
"""

import json
import subprocess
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
    bandwidth: float  # bytes/s


GPUS = (
    Gpu("A100 80 GB", 108, 1.41e9, 32, 2039e9),
    Gpu("H100 SXM", 132, 1.98e9, 64, 3350e9),
    Gpu("RTX 4090", 128, 2.52e9, 2, 1008e9),
)
ISSUED_LANES = 128
STEP_BYTES = {
    "operating double": 152,
    "operating single": 96,
    "magnetized double": 376,
    "magnetized single": 208,
}


def instructions() -> dict[str, list[int]]:
    """Of a point-step: all, and those of the double-precision unit."""
    with tempfile.NamedTemporaryFile(suffix=".json") as report:
        program = ROOT / "build/sanitized/tests/cuda_stand_in/ptx_tests"
        subprocess.run(
            [program, "--gtest_filter=Ptx*", f"--gtest_output=json:{report.name}"],
            check=True,
            capture_output=True,
        )
        test = json.loads(Path(report.name).read_text())["testsuites"][0]["testsuite"][0]
    return {key: [int(count) for count in test[key].split()] for key in STEP_BYTES}


def main() -> None:
    print("Instructions; in double; then billions a second in single steps / in a batch on")
    print(", ".join(gpu.name for gpu in GPUS))
    for key, (executed, doubles) in instructions().items():
        cells = []
        for gpu in GPUS:
            cycles = max(doubles / gpu.double_lanes, executed / ISSUED_LANES)
            batch = gpu.multiprocessors * gpu.clock / cycles
            cells.append(
                f"{min(batch, gpu.bandwidth / STEP_BYTES[key]) / 1e9:.1f} / {batch / 1e9:.1f}"
            )
        print(f"| {key} | {executed} | {doubles} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
