"""Making and changing scenarios."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import feixe


def test_a_file_text_and_a_dict_give_one_result(room: feixe.Scenario) -> None:
    described = room.to_dict()
    described["solver"] |= {"max_interactions": np.int64(3), "max_reflections": None}
    described["transmitters"][0]["position"] = np.array([1.3, 1.2, 1.4])
    described["rooms"][0]["size"] = (6, 4, 2.8)
    for other in feixe.Scenario(Path("room.toml").read_text()), feixe.Scenario(described):
        assert_array_equal(feixe.simulate(other).responses, feixe.simulate(room).responses)
    assert feixe.Scenario(described | {"solver": {"cutoff_db": np.inf}}).to_dict()["solver"]["cutoff_db"] == np.inf


def test_a_change_of_material_is_not_traced_again(room: feixe.Scenario) -> None:
    rooms = [room.changed("materials.masonry.thickness", metres) for metres in np.linspace(0.1, 0.3, 3)]
    responses = [feixe.simulate(changed).responses for changed in rooms]
    assert room.links_traced == 2
    assert not np.allclose(responses[0], responses[2])
    assert_array_equal(responses[2], feixe.simulate(feixe.Scenario(rooms[2].text)).responses)
    assert "thickness = 0.3 # as built" in rooms[2].text
    assert "thickness = 0.2 # as built" in room.text


def test_a_moved_receiver_alone_is_traced_again(room: feixe.Scenario) -> None:
    feixe.simulate(room)
    link = feixe.simulate(room.changed("receivers.r1.position", np.array([4.3, 1.2, 1.4])))["r1"]
    assert link.distance_m == pytest.approx(3)
    assert room.links_traced == 3


def test_entries_are_added_and_removed(room: feixe.Scenario) -> None:
    more = room.added("receivers", {"name": "posição 3", "position": [1, 3, 1]}).changed("receivers.r1", None)
    assert list(more.receivers) == ["r2", "posição 3"]
    assert_array_equal(more.changed("receivers.posição 3.position.2", 2).receivers["posição 3"], [1, 3, 2])
    door = room.added("rooms.lab.doors", {"wall": "north", "at": 1})
    assert door.to_dict()["rooms"][0]["doors"] == [{"wall": "north", "at": 1}]


def test_a_mean_level_takes_the_place_of_a_links_sweeps(measured: feixe.Scenario) -> None:
    entries = measured.measured(power_dbm=-57.5, receiver="r1").to_dict()["measurements"]
    assert [entry["receiver"] for entry in entries] == ["r2", "r1"]
    assert entries[1] == {"receiver": "r1", "power_dbm": -57.5}


def test_a_table_or_a_list_adds_an_entry_for_each_row(room: feixe.Scenario) -> None:
    rows: list[dict[str, Any]] = [{"receiver": "r1", "power_dbm": -50.0}, {"receiver": "r2", "file": "r2.s2p"}]
    for entries in rows, pd.DataFrame(rows):
        assert room.added("measurements", entries).to_dict()["measurements"] == rows


def test_a_choice_of_links_outlasts_a_change(room: feixe.Scenario) -> None:
    chosen = room.only(receivers="r2").only(transmitters=["tx"]).changed("band.points", 401)
    assert [link.receiver for link in feixe.simulate(chosen)] == list(chosen.receivers) == ["r2"]


def test_files_are_found_after_a_change_of_folder(folder: Path) -> None:
    Path("lab").mkdir()
    Path("lab/places.csv").write_text("name,x,y,z\ndesk,3,4,1\n")
    described = {"transmitters": [{"name": "tx", "position": [0, 0, 1]}], "receivers": [{"table": Path("places.csv")}]}
    scenario = feixe.Scenario(described, folder="lab")
    os.chdir("lab")
    assert feixe.simulate(scenario.changed("band.points", 101))["tx", "desk"].distance_m == 5
    scenario.save(folder / "elsewhere" / "saved.toml")
    assert list(feixe.load(folder / "elsewhere" / "saved.toml").receivers) == ["desk"]


def test_a_mistake_has_the_programs_message(program: Callable[..., Any]) -> None:
    Path("room.toml").write_text(Path("room.toml").read_text().replace("position", "positon", 1))
    with pytest.raises(feixe.ScenarioError, match="did you mean `position`") as caught:
        feixe.load("room.toml")
    assert program("simulate", "room.toml") == (2, f"error: {caught.value}")


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda _: feixe.load("nowhere.toml"), feixe.ScenarioError, "nowhere.toml"),
        (lambda _: feixe.Scenario("room.toml"), feixe.ScenarioError, "feixe.load"),
        (lambda _: feixe.simulate("room.toml"), TypeError, "feixe.load"),  # type: ignore[arg-type]
        (lambda room: room.changed("materials.masonry.thickness", -1), feixe.ScenarioError, "thickness"),
        (lambda room: room.changed("materials.masonry.thickness", np.nan), feixe.ScenarioError, "thickness"),
        (lambda room: room.changed("materials.masonry.permittivity", 4 - 1j), TypeError, "real number"),
        (lambda room: room.changed("receivers.r11.position", [1, 1, 1]), feixe.ScenarioError, "mean `r1`"),
        (lambda room: room.changed("band.points"), TypeError, "its value"),
        (lambda room: room.only(receivers="r11"), KeyError, "^the scenario has no receiver `r11`"),
        (lambda room: room.only(receivers=[]), feixe.Error, "empty"),
        (lambda room: room.plan(np.nan), feixe.Error, "finite"),
        (lambda room: room.save("room.toml"), OSError, "this is an input"),
        (lambda room: room.measured("nowhere.s2p", receiver="r1").check(), feixe.SweepError, "nowhere.s2p"),
        (lambda room: room.measured("r1.s2p"), feixe.ScenarioError, "which one"),
        (lambda room: room.measured(receiver="r1"), TypeError, "either sweeps or `power_dbm`"),
        (lambda room: room.measured(power_dbm=np.nan, receiver="r1"), feixe.ScenarioError, "power_dbm"),
        (lambda room: feixe.simulate(room, threshold_db=-3), feixe.Error, "`threshold_db`"),
        (lambda room: feixe.simulate(room, signal_bandwidth="wide"), feixe.Error, "`signal_bandwidth`"),
        (lambda room: feixe.simulate(room, threads=0), feixe.Error, "`threads`"),
        (lambda room: feixe.simulate(room)["tx", "r11"], feixe.UnknownNameError, "mean `r1`"),
        (lambda room: feixe.simulate(room)["r1", "tx"], KeyError, "no transmitter `r1`"),
        (lambda room: feixe.simulate(room)[0].paths_at(2.4), feixe.Error, "outside the band"),
        (lambda room: feixe.compare(room), feixe.Error, "nothing to compare"),
        (lambda room: feixe.calibrate(room, leave_out="link"), feixe.Error, "`leave_out`"),  # type: ignore[arg-type]
        (lambda room: feixe.map(room, spacing_m=0), feixe.Error, "spacing"),
    ],
)
def test_bad_input_says_why(
    room: feixe.Scenario, call: Callable[[feixe.Scenario], object], kind: type[Exception], words: str
) -> None:
    with pytest.raises(kind, match=words):
        call(room)


def test_warnings_are_pythons_and_point_at_the_users_line(room: feixe.Scenario) -> None:
    with pytest.warns(feixe.FeixeWarning, match="wrap round") as caught:
        feixe.simulate(room.changed("band.points", 11))
    assert (caught[0].filename, getattr(caught[0].message, "kind", None)) == (__file__, "wrap_round")
    with pytest.warns(feixe.FeixeWarning):
        room.changed("band.points", 11).check()
    with pytest.warns(feixe.FeixeWarning) as caught:
        feixe.simulate(room.changed("rooms.lab.size", [6000, 4000, 2800]))
    assert "millimetres" in str(caught[0].message)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows_is_changed_like_any_other(encoding: str) -> None:
    text = Path("room.toml").read_text().replace("r1", "salão").replace("{ points = 201 }", "{\n  points = 201,\n}")
    Path("room.toml").write_text(text, encoding, newline="\r\n")
    changed = feixe.load("room.toml").changed("receivers.salão.position.0", 3)
    assert changed.to_dict()["receivers"][0] == {"name": "salão", "position": [3, 2.1, 1.1]}
