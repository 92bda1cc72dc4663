"""rohf import, and strand files that hold only a datasheet."""

import numpy as np
import pytest
import yaml

import rohf
from magnets import Results
from steam_model import steam_model, write_steam_model


def imported(command, model):
    told = command("import", write_steam_model(command.folder, model), "--out", "own").stderr
    return told, yaml.safe_load((command.folder / "own/discharge.yaml").read_text())


def test_a_model_becomes_cases_that_run(release):
    told, case = imported(release, steam_model())
    assert "quench heaters" in told
    assert case["self_field_model"] == "in_field"
    assert case["coil"]["conductor_length"] == 2.1
    assert case["coil"]["inductance_factor"] == [[0, 1.2], [6000, 1.1]]
    assert case["drive"]["discharge"]["dump"] == {"resistance": 0.05, "at": 0.005}
    assert "cliq" not in case["drive"]["discharge"]

    path = release.folder / "own" / case["strand"]
    sheet = yaml.safe_load(path.read_text())["magnetization"]
    assert (sheet["filament_diameter"], sheet["resistivity_factor"]) == (1e-5, 2)
    # CUDI's law, with a twelfth of the cable's constants.
    expected = (2800 - 210 * 5) * (1 - 4.2 / (9.2 * (1 - 5 / 14.5) ** 0.59))
    own = path.with_name("in_field.yaml")
    own.write_text(path.read_text().replace("model: constant", "model: in_field"))
    assert rohf.Strand.load(own).critical_current_at(5, 4.2) == pytest.approx(expected, rel=1e-5)

    assert "arning" not in release("run", "own/case.yaml", "--out", "ramp").stderr
    ramp = Results(release.folder / "ramp")
    assert ramp.series["current"].max() == 5500
    assert all(ramp.summary["energy"][kind] > 0 for kind in ("filament", "coupling", "interstrand"))
    release("run", "own/discharge.yaml", "--out", "discharge")
    account = Results(release.folder / "discharge").summary["discharge"]["account"]
    assert 0.9 < account["dump"] / account["magnet_at_start"] < 1

    # What the user has edited stays.
    (release.folder / "own/case.yaml").write_text("edited")
    assert "would be replaced" in release.refuses("import", "modelData_MAGNET.yaml", "--out", "own")
    assert (release.folder / "own/case.yaml").read_text() == "edited"


def test_a_ribbons_rectangular_wires_are_in_series_and_cliq_finds_its_blocks(release):
    model = steam_model()
    conductor = model["Conductors"][0]
    conductor["cable"]["type"] = "Ribbon"
    conductor["strand"] |= {"type": "Rectangular", "bare_width": 1e-3, "bare_height": 0.7e-3}
    conductor["Jc_fit"] |= {"C1_CUDI1": 2800, "C2_CUDI1": -210}
    model["Quench_Protection"]["CLIQ"]["t_trigger"] = 0.011
    told, case = imported(release, model)
    assert "became a round one" in told
    strand = yaml.safe_load((release.folder / "own" / case["strand"]).read_text())
    assert np.pi / 4 * strand["diameter"] ** 2 == pytest.approx(0.7e-6, rel=1e-5)
    assert strand["critical_surface"]["c1"] == 2800
    assert case["coil"]["cables"]["cable-1-main"]["insulation"] == "kapton"
    assert len(set(np.loadtxt(release.folder / "own/magnet.map2d", skiprows=1)[:, 1])) == 384
    cliq = case["drive"]["discharge"]["cliq"]
    assert (cliq["blocks"], cliq["at"], cliq["voltage"]) == (["1-2"], 0.001, 100)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("Sources", "magnetic_field_fromROXIE"), None, "names no ROXIE map"),
        (("Conductors", 0, "Jc_fit", "type"), "BSCCO_2212_LBNL", "has only the fits"),
        (("Conductors", 0, "strand", "filament_diameter"), 7, "filament_diameter"),
        (("Conductors", 0, "strand", "RRR"), None, "RRR"),
        (("Conductors", 0, "strand", "material_stabilizer"), "Ag", "no stabiliser but copper"),
        (("CoilWindings", "conductor_to_group"), [1, 1, 1], "do not match the map's 4 blocks"),
    ],
)
def test_a_model_that_cannot_be_used_is_refused_with_its_cause(command, path, value, cause):
    holder = model = steam_model()
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    told = command.refuses("import", write_steam_model(command.folder, model), "--out", "own")
    assert cause in told
    assert "modelData_MAGNET.yaml, line" in told
    assert not (command.folder / "own").exists()


def test_a_fit_of_another_cable_is_pointed_out_and_windows_names_are_found(release):
    model = steam_model()
    model["Conductors"][0]["Jc_fit"] |= {"C1_CUDI1": 92000, "C2_CUDI1": -6900}
    model["Sources"]["magnetic_field_fromROXIE"] = "FIELD.map2d"
    model["Options_LEDET"]["time_vector"] = {"time_vector_params": [0, 1e-3, 3]}
    said, case = imported(release, model)
    assert "Check the Jc fit of strand-1-main: it gives 6999 A/mm2" in said
    assert case["drive"]["discharge"]["duration"] == 3


def test_every_key_is_used_or_listed_and_the_quench_runs(release):
    model = steam_model()
    protection = model["Quench_Protection"]
    protection["Energy_Extraction"] |= {
        "R_EE": 12,
        "power_R_EE": -0.7,
        "R_EE_n": 0.01,
        "t_trigger_n": 0.02,
    }
    strip = {
        "U0": 100,
        "C": 0.01,
        "w": 0.01,
        "h": 25e-6,
        "l": 2,
        "s_ins": "5e-05",
        "type_ins": "2",
        "f_cover": 0.25,
        "l_stainless_steel": 0.1,
        "l_copper": 0.3,
    }
    protection["Quench_Heaters"] |= {key: [value] * 2 for key, value in strip.items()}
    protection["Quench_Heaters"] |= {
        "iQH_toHalfTurn_From": [1, 1, 2],
        "iQH_toHalfTurn_To": [3, 4, 9],
    }
    protection["CLIQ"]["never_seen"] = 7
    model["Circuit"] |= {"L_circuit": 1e-4, "R_parallel": 100}
    model["Power_Supply"]["Ud_crowbar"] = 0.7
    model["CoilWindings"]["electrical_pairs"] = {
        "group_together": [[1, 2], [4, 3]],
        "reversed": [0, 1],
    }
    model["Conductors"][0]["cable"]["f_inner_voids"] = 0.03
    model["Conductors"][0]["strand"] |= {"n_value_superconductor": 42, "diameter_filamentary": 8e-4}
    model["Options_LEDET"]["physics"] = {
        "flag_scaleCoilResistance_StrandTwistPitch": 2,
        "flag_IronSaturation": 0,
        "BtY_background": 0.5,
        "fScaling_MR": 1,
        "fScaling_Pex": 0.5,
    }
    told, case = imported(release, model)
    left_out = next(line for line in told.splitlines() if "has nothing for them" in line)
    assert left_out.endswith(
        ": Circuit.R_parallel (100), Quench_Protection.CLIQ.never_seen (7), "
        "Options_LEDET.physics.fScaling_Pex (0.5)."
    )
    coil, discharge = case["coil"], case["drive"]["discharge"]
    assert discharge["dump"] == [
        {"resistance": 12, "at": 0.005, "exponent": -0.7},
        {"resistance": 0.01, "at": 0.01},
    ]
    assert (discharge["inductance"], discharge["diode_voltage"]) == (1e-4, 0.7)
    assert [(h["conductors"], h["at"], h["plated"]) for h in discharge["heaters"]] == [
        (["3-4"], 0.002, 0.3)
    ]
    assert coil["winding_order"][:4] + coil["winding_order"][16:20] == [1, 9, 2, 10, 32, 24, 31, 23]
    assert coil["conductor_length"] == pytest.approx(2.1 * np.hypot(1, 0.2), rel=1e-5)
    assert (coil["inductance_factor"], coil["background_field"]) == ([[0, 1]], [0, 0.5])
    assert coil["cables"]["cable-1-main"]["helium"] == 0.03
    strand = yaml.safe_load((release.folder / "own" / case["strand"]).read_text())
    assert (strand["n_value"], strand["magnetization"]["filament_zone_diameter"]) == (42, 8e-4)

    assert (
        "assumed: in the cable that heats fastest"
        in (release.folder / "own/quench.yaml").read_text()
    )
    release("run", "own/discharge.yaml", "--out", "out")
    results = Results(release.folder / "out")
    assert abs(results.series["current"][-1]) < 11
    assert abs(results.summary["discharge"]["energy_error"]) < 0.005


def test_the_cudi_fit_gets_a_law_for_low_fields_and_old_files_a_warning(release):
    _, case = imported(release, steam_model())
    path = release.folder / "own" / case["strand"]

    def width(field):
        engine = rohf.Engine(rohf.Strand.load(path), 1, losses="all")
        engine.initialize(0, field - 0.4, 1.9)
        return [engine.step(1e3, 0, b, 1.9).mx[0] for b in np.linspace(field - 0.4, field, 50)][-1]

    mended = width(0.5), width(8)
    path.write_text(path.read_text().replace("low_field_law: bottura", ""))
    assert 2 < mended[0] / width(0.5) < 3
    assert mended[1] == pytest.approx(width(8), rel=0.02)
    assert "low_field_law" in release("run", "own/case.yaml", "--out", "out").stderr


def quench_of(command, model):
    told = imported(command, model)[0]
    return told, yaml.safe_load((command.folder / "own/quench.yaml").read_text())["drive"][
        "discharge"
    ]


def test_the_assumed_spot_is_in_the_cable_that_heats_fastest(release):
    model = steam_model()
    thin = steam_model()["Conductors"][0]
    thin["strand"]["diameter"] = 0.8e-3
    model["Conductors"].append(thin | {"name": "thin"})
    model["CoilWindings"]["conductor_to_group"] = [1, 1, 2, 1]
    assert quench_of(release, model)[1]["quench"][0]["conductors"] in range(17, 25)


def test_a_models_own_delay_and_inductance_are_kept(release):
    model = steam_model()
    options = model["Options_LEDET"]
    options["quench_initiation"] = {"iStartQuench": [3, 4], "tStartQuench": [-0.02, 99999]}
    options["magnet_inductance"] = {
        "flag_calculate_inductance": False,
        "overwrite_inductance_coil_sections": [[1.5e-4, 0.5e-4], [0.5e-4, 1.5e-4]],
    }
    assert "overwrite_inductance_coil_sections adds up to 400" in quench_of(release, model)[0]
    release("run", "own/quench.yaml", "--out", "out")
    found = Results(release.folder / "out").summary["discharge"]
    assert found["trigger_time"] == 0.03
    assert found["inductance"] == pytest.approx(2 * 4e-4, rel=0.005)


def with_strips(**keys):
    strip = {"t_trigger": 0.012, "U0": 100, "C": 0.01, "w": 0.01, "h": 25e-6, "l": 1}
    model = steam_model()
    model["Quench_Protection"]["Quench_Heaters"] = (
        {key: [v] * 3 for key, v in strip.items()}
        | {
            "s_ins": [[50e-6, 60e-6, 70e-6], [25e-6, 0, 25e-6]],
            "type_ins": [["Kapton"] * 3, ["stycast", "G10", "2"]],
            "iQH_toHalfTurn_From": [1, 2, 3],
            "iQH_toHalfTurn_To": [3, 3, 9],
        }
        | keys
    )
    return model


def test_heaters_layers_are_by_layer_and_short_strips_lie_end_to_end(release):
    defaults = {"quench_propagation": "full", "quench_prop_model": "Ts", "NZPV_multiplier": 1.0}
    model = with_strips(**defaults)
    model["Conductors"][0]["strand"]["rho_material_stabilizer"] = "CFUN_rhoCu"
    told, case = quench_of(release, model)
    foils = [np.ravel(heater["foil"]) for heater in case["heaters"]]
    assert [
        [(name, float(size)) for one in foil for name, size in one.items()] for foil in foils
    ] == [
        [("kapton", 50e-6), ("g10", 25e-6)],
        [("kapton", 60e-6)],
        [("kapton", 70e-6), ("kapton", 25e-6)],
    ]
    assert [heater["start"] for heater in case["heaters"]] == [0, 1, 0.5]
    assert "stycast" in told
    assert "no L_QH_offset" in told
    assert "has nothing for them" not in told


def test_an_offset_places_a_strip_from_the_magnets_middle(release):
    case = quench_of(release, with_strips(L_QH_offset=[0.5, -0.25, 0]))[1]
    assert [heater["start"] for heater in case["heaters"]] == [1, 0.25, 0.5]


def test_a_solenoid_keeps_its_inductance_and_steams_numbers(release):
    model = steam_model()
    model["Sources"] = {"magnetic_field_fromROXIE": None}
    model["GeneralParameters"] |= {"magnet_type": "solenoid", "magnetic_length": 1}
    # The winding of STEAM's MLEC, whose model gives 0.476773 H.
    coil = {"a1": 0.09175, "a2": 0.11095, "b1": 0, "b2": 0.200134, "ntpl": 121, "nl": 16}
    model["CoilWindings"] = {"solenoid": {"coils": [coil | {"conductor_name": "main"}]}}
    model["Conductors"][0]["cable"] = {
        "type": "Mono",
        "bare_cable_width": 1.01e-3,
        "bare_cable_height_mean": 1.61e-3,
    }
    model["Conductors"][0]["Jc_fit"] |= {"C1_CUDI1": 2800, "C2_CUDI1": -210}
    model["Power_Supply"]["I_initial"] = 100
    model["Quench_Protection"] = {"Energy_Extraction": {"t_trigger": 0.01, "R_EE": 5}}
    model["Options_LEDET"] = {"quench_initiation": {"iStartQuench": [122], "tStartQuench": [0]}}
    imported(release, model)
    quench = yaml.safe_load((release.folder / "own/quench.yaml").read_text())
    assert (
        quench["drive"]["discharge"]["quench"][0]["conductors"] == 242
    )  # the second layer's lowest
    release("run", "own/discharge.yaml", "--out", "out")
    found = Results(release.folder / "out").summary["solenoid"]
    assert found["inductance"] == pytest.approx(0.476773, rel=1e-3)


def test_wedges_are_taken_only_where_there_is_room_and_cliq_screens(release):
    model = steam_model()
    model["CoilWindings"]["multipole"] = {"wedges": {"material": "Cu", "RRR": 100}}
    model["Quench_Protection"]["CLIQ"] |= {"t_trigger": 0.011, "R": 0.01, "N_units": 1}
    told, case = imported(release, model)
    assert case["screening"] is True
    assert "metal" not in case["coil"]
    assert "wedges" not in told
