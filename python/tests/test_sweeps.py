"""Sweeps as files, arrays and Networks."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import skrf
from numpy.testing import assert_allclose, assert_array_equal

import feixe

HZ = np.linspace(1e9, 2e9, 401)
ECHOES = 1e-2 * (np.exp(-2j * np.pi * HZ * 20e-9) + 0.5 * np.exp(-2j * np.pi * HZ * 60e-9))


def two_port(**traces: Any) -> Any:
    s = np.zeros((HZ.size, 2, 2), complex)
    for name, values in traces.items():
        s[:, int(name[1]) - 1, int(name[2]) - 1] = values
    return skrf.Network(frequency=skrf.Frequency.from_f(HZ / 1e9, unit="GHz"), s=s, name="live")


def test_every_form_of_a_sweep_gives_the_programs_metrics(program: Callable[..., Any]) -> None:
    feixe.Sweep(HZ, ECHOES).save("echoes.mat")
    forms: list[feixe.SweepLike] = ["echoes.mat", (HZ, ECHOES), (list(HZ), list(ECHOES)), feixe.Sweep(HZ, ECHOES)]
    analyses = feixe.analyze(*forms, two_port(s21=ECHOES))
    assert analyses.data["sweeps"][0] == program("analyze", "echoes.mat", "--json")["sweeps"][0]
    # Powers of 1 and 1/4, 40 ns apart.
    assert_allclose(analyses.table()["clean.rms_delay_spread_s"], 16e-9, rtol=1e-3)
    for channel in analyses:
        assert_array_equal(channel.response, ECHOES)
    assert len({channel.name for channel in analyses}) == 5


def test_a_network_is_chosen_from_and_corrected_as_a_file_is() -> None:
    cables = 0.1 * np.exp(-2j * np.pi * HZ * 7e-9)
    both, through = two_port(s21=ECHOES * cables, s12=2 * ECHOES * cables), two_port(s21=cables, s12=cables)
    assert_allclose(feixe.read(both, reference=through).values, ECHOES)
    assert_allclose(feixe.read(both, reference=through, parameter="S12").values, 2 * ECHOES)
    assert_allclose(feixe.read(both, gain_db=-20, delay="7 ns", stop=1.5e9).values, ECHOES[:201])
    with pytest.warns(feixe.FeixeWarning, match="placeholder"):
        feixe.read(two_port(s11=ECHOES))


def test_a_link_goes_to_scikit_rf_and_back(room: feixe.Scenario) -> None:
    link = feixe.simulate(room)["r1"]
    network = link.to_network()
    assert_array_equal(network.s21.s.ravel(), link.response)
    network.write_touchstone("r1", form="ri")
    assert_allclose(feixe.read("r1.s2p").to_network().s, network.s)
    assert feixe.compare_sweeps(link, network).table()["power_db.difference"].tolist() == [0]
    described = room.to_dict() | {"measurements": [{"receiver": "r1", "file": network}]}
    for scenario in room.measured("old.s2p", receiver="r1").measured(network, receiver="r1"), feixe.Scenario(described):
        assert_allclose(feixe.compare(scenario).table()["power_db.difference"], [0], atol=1e-9)


def test_a_reference_in_memory_serves_a_whole_campaign(measured: feixe.Scenario) -> None:
    amplifier = feixe.Sweep(measured.frequencies_hz, np.full(201, 10 ** (4 / 20), complex))
    table = feixe.compare(measured.changed("sweeps.reference", amplifier)).table()
    assert_allclose(table["power_db.difference"], 0, atol=0.01)


def test_rows_and_lists_are_repeats() -> None:
    for repeats in feixe.Sweep(HZ, [ECHOES, 1.2 * ECHOES]), [two_port(s21=ECHOES), two_port(s21=1.2 * ECHOES)]:
        assert feixe.read(repeats).repeats.shape == (2, 401)
        assert_allclose(feixe.read(repeats, average="coherent").values, 1.1 * ECHOES)


def test_analyze_averages_only_when_asked(room: feixe.Scenario) -> None:
    simulation = feixe.simulate(room)
    for link in simulation:
        link.to_sweep().save(f"run [1] {link.receiver}.npz")
    for sweeps in simulation, "run [1] *.npz", sorted(Path().glob("*.npz")):
        assert_allclose(feixe.analyze(sweeps).table()["power_db"], simulation.table()["power_db"])
    (both,) = feixe.analyze([(HZ, ECHOES), (HZ, 1.2 * ECHOES)], combine=True)
    assert both.power_db == pytest.approx(10 * np.log10(np.mean(np.abs(ECHOES) ** 2) * 1.22))


def test_levels_without_phase_keep_their_unit() -> None:
    levels_dbm = 20 * np.log10(np.abs(ECHOES)) + 10
    sweep = feixe.read(feixe.Sweep(HZ, magnitude_db=levels_dbm, unit="dBm"), generator_dbm=10)
    assert (sweep.has_phase, sweep.unit) == (False, "dB")
    assert_allclose(sweep.magnitude_db, levels_dbm - 10)


def pulse(delay_s: Any) -> Any:
    """A Gaussian at baseband, whose power is 10 dB down at 250 MHz from the carrier."""
    return np.exp(-0.5 * (delay_s / 0.966e-9) ** 2)


def test_an_impulse_response_is_freed_of_its_pulse() -> None:
    delay_s = np.arange(-20, 180) * 1e-9
    record = feixe.ImpulseResponse(delay_s, 1e-2j * pulse(delay_s - 20.3e-9), name="desk")
    sounder = feixe.ImpulseResponse(delay_s[12:28], pulse(delay_s[12:28]))
    sweep = feixe.read(record, carrier="4 GHz", bandwidth=400e6, pulse=sounder)
    assert_allclose(sweep.frequencies_hz[[0, -1]], [3.8e9, 4.2e9], atol=5e6)
    assert_allclose(sweep.values, 1e-2j * np.exp(-2j * np.pi * (sweep.frequencies_hz - 4e9) * 20.3e-9), atol=1e-5)

    open_air = {
        "band": {"start": 3.8e9, "stop": 4.2e9},
        "transmitters": [{"name": "tx", "position": [0, 0, 1]}],
        "receivers": [{"name": "r1", "position": [6.086, 0, 1]}],
    }
    feixe.Scenario(open_air).measured(record, carrier=4e9, bandwidth=400e6, pulse=sounder).save("lab/open.toml")
    assert feixe.compare(feixe.load("lab/open.toml"))[0].measured.power_db == pytest.approx(-40, abs=0.01)


def test_a_delay_profile_gives_its_delays() -> None:
    delay_s = np.arange(120) * 1e-9
    with pytest.warns(feixe.FeixeWarning, match="no phase"):
        channel = feixe.analyze(feixe.ImpulseResponse(delay_s, power=1e-6 * np.exp(-delay_s / 20e-9)), carrier=4e9)[0]
    # An exponential that is cut at six times its decay.
    assert channel.profile.rms_delay_spread_s == pytest.approx(20e-9 * np.sqrt(1 - 9 / np.sinh(3) ** 2), rel=0.01)
    assert channel.k_factor_db is None


def test_a_workbooks_sheet_is_chosen() -> None:
    with pd.ExcelWriter("levels.xlsx") as book:
        for sheet, level_db in ("Lab", -40), ("Hall", -60):
            levels = pd.DataFrame({"Frequency (Hz)": HZ, "S21 (dB)": level_db - HZ / 1e9})
            levels.to_excel(book, sheet_name=sheet, index=False)
    for choice in "Hall", 2:
        assert_allclose(feixe.read("levels.xlsx", sheet=choice).magnitude_db, -60 - HZ / 1e9)


def test_one_bad_sweep_raises_and_the_others_results_are_kept() -> None:
    with pytest.raises(feixe.SweepError, match=r"nowhere\.s2p") as caught:
        feixe.analyze("nowhere.s2p", (HZ, ECHOES))
    assert [channel.name for channel in caught.value.result] == ["sweep 2.npz"]


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: feixe.read((HZ, np.abs(ECHOES))), feixe.SweepError, "magnitude_db"),
        (lambda: feixe.read((HZ, ECHOES[1:])), feixe.SweepError, "one value for each"),
        (lambda: feixe.read((ECHOES, ECHOES)), feixe.SweepError, "frequencies first"),
        (lambda: feixe.read((-HZ, ECHOES)), feixe.SweepError, "not a frequency"),
        (lambda: feixe.read((HZ / 1e9, ECHOES)), feixe.SweepError, "hertz"),
        (lambda: feixe.read((1 / HZ, ECHOES)), feixe.SweepError, "ImpulseResponse"),
        (lambda: feixe.ImpulseResponse(np.arange(401), ECHOES), feixe.SweepError, "in seconds"),
        (lambda: feixe.ImpulseResponse(1 / HZ, ECHOES[1:]), feixe.SweepError, "each delay"),
        (lambda: feixe.ImpulseResponse(1 / HZ, power=-HZ), feixe.SweepError, "decibels"),
        (lambda: feixe.read(feixe.ImpulseResponse(np.arange(401) * 1e-9, ECHOES)), feixe.SweepError, "carrier"),
        (lambda: feixe.read(ECHOES), TypeError, "not a sweep"),
        (lambda: feixe.read([]), feixe.SweepError, "no file"),
        (lambda: feixe.Sweep(HZ, magnitude_db=HZ * 0, unit="volts"), feixe.SweepError, "dBm"),
        (lambda: feixe.read((HZ, ECHOES), paramter="S21"), TypeError, "mean `parameter`"),
        (lambda: feixe.read((HZ, ECHOES), average="mean"), feixe.Error, "coherent"),
        (lambda: feixe.read((HZ, ECHOES), gain_db=1e3), feixe.Error, "between"),
        (lambda: feixe.Sweep(HZ, ECHOES).save("sweep.doc"), feixe.Error, "end it in"),
        (lambda: feixe.compare_sweeps("a.s2p", (HZ, ECHOES)), feixe.SweepError, r"a\.s2p"),
    ],
)
def test_bad_input_says_why(call: Callable[[], object], kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words):
        call()
