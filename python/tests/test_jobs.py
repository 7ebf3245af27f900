"""Each job against the program, or against a closed form."""

import html
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import feixe

LIGHT_M_S = 299_792_458


def test_simulate_gives_what_the_program_writes(room: feixe.Scenario, program: Callable[..., Any]) -> None:
    simulation = feixe.simulate(room, clean=True, threshold_db=20, levels=0.5, signal_bandwidth=20e6)
    flags = ["--clean", "--threshold-db", "20", "--level", "0.5", "--signal-bandwidth", "20MHz"]
    assert simulation.data == program("simulate", "room.toml", "--json", *flags)
    assert program("simulate", "room.toml", "--out", ".", "--format", "npz") == (0, "")
    assert ["r2" in simulation, ("tx", "r2") in simulation, "tx" in simulation] == [True, True, False]
    link = simulation["tx", "r2"]
    with np.load("tx_r2.npz") as written:
        assert_array_equal(link.response, written["h"].ravel())
        assert_array_equal(link.frequencies_hz, written["frequency_hz"].ravel())
    assert link.power_db == pytest.approx(10 * np.log10(np.mean(np.abs(link.response) ** 2)))
    row = simulation.table().to_dict("index")["tx", "r2"]
    assert (row["power_db"], row["clean.rms_delay_spread_s"]) == (link.power_db, link.rms_delay_spread_s)
    assert row["coherence_bandwidth_hz.0.9"] == link.coherence_bandwidth_hz[0.9]


def test_two_rays_over_a_mirror() -> None:
    ground = {"name": "ground", "material": "ideal", "vertices": [[-9, -9, 0], [9, -9, 0], [9, 9, 0], [-9, 9, 0]]}
    described = {
        "solver": {"max_interactions": 1, "max_diffractions": 0},
        "materials": {"ideal": {"perfect_conductor": True}},
        "surfaces": [ground],
        "transmitters": [{"name": "tx", "position": [0, 0, 1.5]}],
        "receivers": [{"name": "above", "position": [0, 4, 1.5]}, {"name": "below", "position": [0, 4, -1]}],
    }
    link, hidden = feixe.simulate(feixe.Scenario(described))
    paths, lengths_m, slope_deg = link.paths_at("1.2 GHz"), np.array([4, 5]), np.degrees(np.arctan(3 / 4))
    phases = 2 * np.pi * 1.2e9 * lengths_m / LIGHT_M_S
    assert_allclose(paths.amplitude, np.exp(-1j * phases) / (2 * phases), rtol=1e-4)
    assert_allclose(paths.delay_s, lengths_m / LIGHT_M_S)
    assert_allclose([paths.departure_azimuth_deg, paths.arrival_azimuth_deg], [[90, 90], [-90, -90]])
    assert_allclose([paths.departure_elevation_deg, paths.arrival_elevation_deg], [[0, -slope_deg]] * 2, atol=1e-9)
    assert_allclose(paths.points_m, np.array([[[np.nan] * 3], [[0, 2, 0]]]), atol=1e-9)
    assert [paths.kinds[1, 0], paths.surfaces[1, 0], paths.materials[1, 0]] == ["reflection", "ground", "ideal"]
    assert paths.table()["route"].tolist() == ["line of sight", "ground"]
    assert link.paths.amplitude.sum() == pytest.approx(link.response[800], rel=1e-4)

    profile = link.profile
    assert profile.power.sum() == pytest.approx(np.mean(np.abs(link.response) ** 2), rel=0.15)
    assert profile.delay_s[profile.power_db.argmax()] == pytest.approx(4 / LIGHT_M_S, abs=profile.delay_s[1])
    assert (hidden.power_db, len(hidden.paths), hidden.paths.points_m.shape) == (None, 0, (0, 0, 3))
    assert "nothing arrives" in repr(hidden)


def test_a_model_with_every_order_gives_its_tail(room: feixe.Scenario) -> None:
    assert (feixe.simulate(room)[0].tail, feixe.simulate(room)[0].statistical_share) == (None, 0)
    link = feixe.simulate(room.changed({"solver": None, "clutter": "furnished", "band.points": 401}))["r2"]
    assert link.tail and link.tail.power_db and link.statistical_share
    delay_s, density, power = link.tail.delay_s, link.tail.power_per_s, 10 ** (link.tail.power_db / 10)
    assert np.sum(np.diff(delay_s) * (density[1:] + density[:-1]) / 2) == pytest.approx(power, rel=1e-3)
    assert delay_s[0] == pytest.approx(link.distance_m / LIGHT_M_S)
    exact = np.sum(10 ** (link.paths.gain_db / 10))
    assert link.statistical_share == pytest.approx(power / (power + exact), abs=0.1)

    profile = link.profile
    early = profile.delay_s < 400e-9
    spread_s = np.sqrt(np.cov(profile.delay_s[early], aweights=profile.power[early], ddof=0))
    assert profile.rms_delay_spread_s == pytest.approx(spread_s, rel=0.01)


def test_compare_gives_what_the_program_does(measured: feixe.Scenario, program: Callable[..., Any]) -> None:
    comparison = feixe.compare(measured)
    assert_allclose(np.abs(comparison.table()["power_db.difference"]), 4, atol=0.01)
    link = comparison["tx", "r1"]
    assert_allclose(link.measured.response, link.simulated.response * 10 ** (4 / 20), atol=1e-4)
    assert_allclose(feixe.compare(measured, gain_db=4).table("plain")["power_db.difference"], 0, atol=0.01)
    measured.save("saved.toml")
    printed = program("compare", "saved.toml", "--json")
    assert printed == feixe.compare(feixe.load("saved.toml")).data
    assert printed["summary"] == comparison.data["summary"]
    with pytest.warns(feixe.FeixeWarning, match="power"):
        assert feixe.compare(measured.changed("tolerances.power_db", 1)).exceeds_tolerances


def test_mean_levels_are_compared_beside_sweeps(measured: feixe.Scenario) -> None:
    power_db = feixe.simulate(measured)["r2"].power_db
    assert power_db is not None
    mixed = measured.measured(power_dbm=power_db - 2.5, receiver="r2")
    comparison = feixe.compare(mixed)
    assert_allclose(comparison.table()["power_db.difference"], [-4, 2.5], atol=0.01)
    assert comparison.table()["rms_delay_spread_s.difference"].isna().tolist() == [False, True]
    level = comparison["r2"].measured
    assert (level.power_db, level.response.size, level.profile.power.size) == (power_db - 2.5, 0, 0)
    with pytest.raises(feixe.SweepError, match="mean level"):
        level.to_network()
    with pytest.warns(feixe.FeixeWarning, match="left out"):
        assert len(feixe.compare(mixed.changed("system.noise_floor_dbm", power_db))) == 1


def test_a_map_is_indexed_by_y_and_x(room: feixe.Scenario, program: Callable[..., Any]) -> None:
    coverage = feixe.map(room, height_m=1, spacing_m=1, area_m=[[0, 0], [6, 4]])
    assert coverage.data == program("map", "room.toml", "--height=1", "--spacing=1", "--area=0,0,6,4", "--json")
    there = room.changed("receivers.r1.position", [coverage.x_m[4], coverage.y_m[1], 1])
    assert coverage.values().shape == (4, 6)
    assert coverage.values()[1, 4] == pytest.approx(feixe.simulate(there)["r1"].power_db)
    assert_array_equal(coverage.table()["rms_delay_spread_s"], coverage.values("rms_delay_spread_s").ravel())
    assert "RMS delay spread" in coverage.picture("rms_delay_spread_s").svg
    assert "bandwidth at 0.9" in coverage.picture("coherence_bandwidth_hz.0.9").svg


def test_reports_and_plans_show_in_a_notebook(room: feixe.Scenario, program: Callable[..., Any]) -> None:
    report = feixe.simulate(room).report()
    program("simulate", "room.toml", "--report", "program.html")
    report.save("python.html")
    assert Path("python.html").read_text() == Path("program.html").read_text() == report.html
    assert html.unescape(report._repr_html_().split('srcdoc="')[1].split('"')[0]) == report.html
    assert report.save_figures("figures") == len(list(Path("figures").rglob("*.svg"))) > 0
    with pytest.raises(feixe.WriteError, match="this is an input"):
        report.save("room.toml")
    room.plan().save("plan.svg")
    assert {"tx", "r1", "r2"} <= set(ElementTree.parse("plan.svg").getroot().itertext())
    assert room._repr_svg_() == Path("plan.svg").read_text()


@pytest.mark.filterwarnings("ignore:.*cut off")
def test_undefined_figures_add_no_columns_to_a_table(measured: feixe.Scenario) -> None:
    flat = measured.measured((measured.frequencies_hz, np.full(201, 1e-2 + 0j)), receiver="r2")
    flat = flat.changed({"solver.max_interactions": 0, "solver.max_diffractions": 0})
    assert set(feixe.compare(flat).table()) <= set(feixe.compare(measured).table())
