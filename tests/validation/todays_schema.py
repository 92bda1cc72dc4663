"""Usage: todays_schema.py MAGNETS OUT. Imports STEAM's magnets as today's steam-sdk writes them.

The models are of 2023. Each goes through the SDK's own classes, which add their defaults, and its
heaters' foils are cut into two layers. It must give the same cases, and no more omissions.
"""

import re
import subprocess
import sys
import warnings
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "build/cern"))

from steam_sdk.data.DataModelMagnet import DataModelMagnet  # noqa: E402


def modernised(path):
    model = yaml.safe_load(path.read_text())
    model = {k: v for k, v in model.items() if k == "Options_LEDET" or "Options" not in k}
    strips = model["Quench_Protection"]["Quench_Heaters"]
    for sizes, materials in (("s_ins", "type_ins"), ("s_ins_He", "type_ins_He")):
        strips[materials] = [str(material) for material in strips.get(materials) or []]
        if strips.get(sizes) and strips[materials]:
            strips[sizes] = [[float(size) / 2 for size in strips[sizes]]] * 2
            strips[materials] = [strips[materials]] * 2
    if source := model["Sources"]["magnetic_field_fromROXIE"]:
        model["Sources"]["magnetic_field_fromROXIE"] = str(path.resolve().parent / source)
    with warnings.catch_warnings(action="ignore"):
        return DataModelMagnet(**model).model_dump(mode="json")


def imported(model, folder):
    """The quench's case, with each stack of a heater as its thickness, and what is left out."""
    result = subprocess.run(
        [ROOT / "build/rohf", "import", model, "--out", folder], capture_output=True, text=True
    )
    if result.returncode:
        return None, set()
    case = yaml.safe_load((folder / "quench.yaml").read_text())
    for heater in case["drive"]["discharge"].get("heaters", []):
        for key in {"foil", "backing"} & heater.keys():
            layers = heater[key] if isinstance(heater[key], list) else [heater[key]]
            heater[key] = round(sum(float(size) for one in layers for size in one.values()), 9)
    return case, set(
        re.findall(r"\w+(?:\.[A-Za-z]\w*)+", result.stderr.partition("for them:")[2].split("\n")[0])
    )


def main(magnets, out):
    same, amiss = 0, []
    for path in sorted(magnets.glob("*/input/modelData_*.yaml")):
        folder = out / path.stem.removeprefix("modelData_")
        expected, omitted = imported(path, folder / "old")
        if expected is None:
            continue
        (folder / "model.yaml").write_text(yaml.safe_dump(modernised(path)))
        case, now_omitted = imported(folder / "model.yaml", folder / "new")
        if case == expected and now_omitted <= omitted:
            same += 1
        else:
            amiss.append(f"{folder.name} {sorted(now_omitted - omitted)}")
    print(f"The same in today's schema: {same}. Not so: {', '.join(amiss) or 'none'}.")
    return 1 if amiss or not same else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:3])))
