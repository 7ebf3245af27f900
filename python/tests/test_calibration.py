"""Fits to synthetic measurements."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose

import feixe


def test_calibrate_finds_the_gain(measured: feixe.Scenario) -> None:
    calibration = feixe.calibrate(measured, leave_out="nothing")
    assert calibration.parameters()["value"].to_dict()["system", "gain"] == pytest.approx(4, abs=0.2)
    errors = calibration.errors()["power_rmse_db"]
    assert errors["after"] < 0.2 < 3.8 < errors["before"]
    assert list(calibration.table().index) == [("tx", "r1"), ("tx", "r2")]
    assert_allclose(feixe.compare(calibration.scenario).table()["power_db.difference"], 0, atol=0.2)
    assert "Calibration" in calibration.report().html

    kept = calibration.ladder()["kept"]
    assert list(kept[kept].index) == ["as_given", "gain_and_delay"]
    assert ("building", "clutter") in calibration.parameters().index
    assert (calibration.converged, calibration.constructions, len(calibration.corrections())) == (True, {}, 0)


def test_an_antennas_own_gain_is_found_as_the_program_finds_it(
    room: feixe.Scenario, program: Callable[..., Any]
) -> None:
    route = {"name": "r", "route": [[2.2, 0.8, 1.1], [4.6, 2.9, 1.1]], "count": 5}
    others = [{"name": "weak", "position": [5.1, 0.6, 2]}, {"name": "far", "position": [0.7, 3.4, 1.8]}]
    room = room.changed({"receivers": [route], "band.points": 101}).added("transmitters", others)
    levels = feixe.simulate(room).table().reset_index()[["transmitter", "receiver", "power_db"]]
    levels["power_db"] -= np.where(levels["transmitter"] == "weak", 6, 0)
    room.added("measurements", levels).save("levels.toml")

    calibration = feixe.calibrate(feixe.load("levels.toml"), antennas=True, leave_out="nothing")
    assert calibration.data == program(
        "calibrate", "levels.toml", "--out=fitted.toml", "--antennas", "--leave-out=nothing", "--json"
    )
    gains_db = calibration.corrections()["gain_db"]
    assert gains_db["weak"] - gains_db.get("tx", 0) == pytest.approx(-6, abs=0.5)
    assert calibration.ladder()["kept"]["transmitter_gains"]
    places = calibration.places()[["x_m", "y_m", "z_m"]].to_numpy().tolist()
    assert places == [place["position_m"] for place in calibration.data["places"]] != []

    without = feixe.calibrate(feixe.load("levels.toml"), leave_out="nothing")
    assert any("`weak`" in advice for advice in without.advice) and set(without.advice) <= set(without.findings)
