"""An invented magnet in STEAM's modelData format, with the format's traps."""

import numpy as np
import yaml

from magnets import HEADER

STRANDS, TURNS, CURRENT = 12, 8, 6000.0


def write_cross_section(path):
    """A dipole of four flat stacks of cables."""
    rows = []
    for block, (right, up) in enumerate([(1, 1), (-1, 1), (-1, -1), (1, -1)]):
        for turn, strand in np.ndindex(TURNS, STRANDS):
            x, y = 20.5 + strand // 2, 0.6 + 2.1 * turn + 0.9 * (strand % 2)
            numbers = [block + 1, block * TURNS + turn + 1, len(rows) + 1]
            rows.append([*numbers, right * x, up * y, 0, 0, 0.9, -right * CURRENT / STRANDS, 0.7])
    rows = np.array(rows)
    places = 1e-3 * (rows[:, 3] + 1j * rows[:, 4])
    gaps = places[:, None] - places + np.diag(np.full(len(rows), 1e30))
    field = (2e-7j * rows[:, 8] / gaps.conj()).sum(axis=1)
    rows[:, 5], rows[:, 6] = field.real, field.imag
    np.savetxt(path, rows, fmt="%.8g", header=HEADER + "\n", comments="")


def steam_model():
    conductor = {
        "name": "main",
        "cable": {
            "type": "Rutherford",
            "n_strands": STRANDS,
            "bare_cable_width": 6e-3,
            "bare_cable_height_mean": 1.8e-3,
            "bare_cable_height_low": None,
            "th_insulation_along_width": 1.5e-4,
            "th_insulation_along_height": 1.2e-4,
            "strand_twist_pitch": 0.06,
            "Rc": 5e-5,
            "Ra": None,
            "material_insulation": "Kapton",
            "material_inner_voids": "Helium",
        },
        "strand": {
            "type": "Round",
            "diameter": 0.95e-3,
            "Cu_noCu_in_strand": 1.5,
            "RRR": 150,
            "filament_diameter": 1e-5,
            "fil_twist_pitch": 0.015,
            "f_Rho_effective": 2,
        },
        "Jc_fit": {
            "type": "CUDI1",
            "Tc0_CUDI1": 9.2,
            "Bc20_CUDI1": 14.5,
            "C1_CUDI1": STRANDS * 2800,
            "C2_CUDI1": STRANDS * -210,
        },
    }
    return {
        "Sources": {"magnetic_field_fromROXIE": "field.map2d"},
        "GeneralParameters": {"magnet_name": "MAGNET", "T_initial": 1.9, "magnetic_length": 2},
        "CoilWindings": {
            "conductor_to_group": [1, 1, 1, 1],
            "group_to_coil_section": [1, 1, 2, 2],
            "half_turn_length": [2.1] * 4,
        },
        "Conductors": [conductor],
        "Circuit": {"R_circuit": 1e-4, "R_parallel": None},
        "Power_Supply": {"I_initial": 5500, "t_off": 0.01, "R_crowbar": None},
        "Quench_Protection": {
            "Energy_Extraction": {"t_trigger": 0.015, "R_EE": 0.05},
            "Quench_Heaters": {"t_trigger": [0.012, 99999]},
            "CLIQ": {"t_trigger": 99999, "current_direction": [1, -1], "U0": 100, "C": 0.01},
        },
        "Options_LEDET": {
            "field_map_files": {"Iref": CURRENT, "flagSelfField": 1},
            "magnet_inductance": {
                "LUT_DifferentialInductance_current": [0, 6000],
                "LUT_DifferentialInductance_inductance": [1.2, 1.1],
            },
        },
    }


def write_steam_model(folder, model=None):
    write_cross_section(folder / "field.map2d")
    text = yaml.safe_dump(model or steam_model(), sort_keys=False)
    (folder / "modelData_MAGNET.yaml").write_text(text.replace("1.0e-05", "1e-05"))
    return "modelData_MAGNET.yaml"
