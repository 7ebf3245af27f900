"""Arrays, angles, statistics and exports."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import feixe

# Few paths keep the scans quick.
pytestmark = pytest.mark.filterwarnings("ignore:.*cut off")

LIGHT_M_S = 299_792_458
SQUARE = [{"count": 3, "step": [0.08, 0, 0]}, {"count": 3, "step": [0, 0.08, 0]}]
PAIR = {"count": 2, "step": [0, 0.3, 0]}


@pytest.fixture
def square(room: feixe.Scenario) -> feixe.Scenario:
    """The room with nine elements in place of `r2`, and only their links."""
    return room.changed({"receivers.r2.array": SQUARE, "solver.max_interactions": 1}).only(receivers="r2")


def test_a_matrix_has_the_figures_that_numpy_gives(square: feixe.Scenario, program: Callable[..., Any]) -> None:
    square.changed("transmitters.tx.array", PAIR).save("both.toml")
    both = feixe.load("both.toml").only(receivers="r2")
    simulation = feixe.simulate(both, snr_db=10)
    assert simulation.data == program("simulate", "both.toml", "--receiver=r2", "--snr-db=10", "--json")
    matrix = simulation.arrays["tx", "r2"]
    assert (matrix.transmitters, matrix.receivers) == (list(both.transmitters), list(both.receivers))
    assert_array_equal(matrix.response[7, 1], simulation[matrix.transmitters[1], matrix.receivers[7]].response)

    h = matrix.response / np.sqrt(np.mean(np.abs(matrix.response) ** 2))
    squares = np.linalg.svd(h.transpose(2, 0, 1), compute_uv=False) ** 2
    assert matrix.capacity_bit_s_hz == pytest.approx(np.log2(1 + 10 / 2 * squares).sum(axis=1).mean())
    assert simulation.arrays.table()["mimo.capacity_bit_s_hz"].tolist() == [matrix.capacity_bit_s_hz]
    assert matrix.singular_values_db == pytest.approx(10 * np.log10(squares.mean(axis=0)))
    first, second = h[0].ravel(), h[1].ravel()
    assert matrix.receive_correlation is not None and matrix.transmit_correlation is not None
    assert matrix.transmit_correlation.shape == (2, 2)
    wanted = abs(np.vdot(first, second)) / np.linalg.norm(first) / np.linalg.norm(second)
    assert matrix.receive_correlation[0, 1] == pytest.approx(wanted, abs=1e-3)


def test_a_scan_peaks_at_the_direct_path(square: feixe.Scenario) -> None:
    scan = feixe.simulate(square.changed("solver.max_interactions", 0), clean=True).arrays["r2"].scan()
    x, y, z = np.array([1.3, 1.2, 1.4]) - [5.2, 3.3, 1.1]
    azimuth_deg, delay_s = np.degrees(np.arctan2(y, x)), np.linalg.norm([x, y, z]) / LIGHT_M_S
    row, column = np.unravel_index(scan.power_db.argmax(), scan.power_db.shape)
    assert (scan.angle, scan.angle_deg[column]) == ("azimuth", pytest.approx(azimuth_deg, abs=3))
    assert scan.delay_s[row] == pytest.approx(delay_s, abs=0.6e-9)
    echo = scan.table().nlargest(1, "gain_db")
    assert_allclose(echo[["azimuth_deg", "delay_s"]], [[azimuth_deg, delay_s]], rtol=2e-3)


def test_a_measured_array_goes_through_the_same_estimator(square: feixe.Scenario) -> None:
    dice, truth = np.random.default_rng(1), feixe.simulate(square.changed("system.gain_db", 4))
    sweeps = truth.responses + 1e-5 * (dice.normal(size=(9, 201)) + 1j * dice.normal(size=(9, 201)))
    for name, values in zip(square.receivers, sweeps, strict=True):
        square = square.measured((truth.frequencies_hz, values), receiver=name)
    comparison = feixe.compare(square, snr_db=10)
    for array in comparison.arrays["r2"], pickle.loads(pickle.dumps(comparison.arrays))["tx", "r2"]:
        assert_array_equal(array.measured.response[:, 0], sweeps)
        assert array.measured.capacity_bit_s_hz == pytest.approx(array.simulated.capacity_bit_s_hz, abs=0.01)
        peaks_db = [side.scan("receiver").power_db.max() for side in (array.measured, array.simulated)]
        assert peaks_db[0] - peaks_db[1] == pytest.approx(4, abs=0.3)
        assert array.matches().nlargest(1, "gain_db")["route"].tolist() == ["line of sight"]
    assert comparison.arrays.table()["measured.snr_db"].tolist() == [10]


def test_a_links_statistics_follow_their_definitions(room: feixe.Scenario) -> None:
    link = feixe.simulate(room)["r1"]
    paths, powers = link.paths, 10 ** (link.paths.gain_db / 10)
    for spread_deg, azimuths_deg in [
        (link.arrival_azimuth_spread_deg, paths.arrival_azimuth_deg),
        (link.departure_azimuth_spread_deg, paths.departure_azimuth_deg),
    ]:
        mean = np.average(np.exp(1j * np.radians(azimuths_deg)), weights=powers)
        assert spread_deg == pytest.approx(np.degrees(np.sqrt(-2 * np.log(abs(mean)))), rel=1e-3)
    power = np.abs(link.response) ** 2
    steady = np.sqrt(power.mean() ** 2 - power.var())
    assert link.k_factor_db == pytest.approx(10 * np.log10(steady / (power.mean() - steady)), abs=0.05)

    hz = np.linspace(1e9, 2e9, 401)
    twins = feixe.analyze((hz, 1e-2 * (np.exp(-2j * np.pi * hz * 20e-9) + np.exp(-2j * np.pi * hz * 60e-9))))[0]
    assert (twins.delay_window_s[50], twins.delay_interval_s[9]) == pytest.approx((40e-9, 42.4e-9), abs=0.5e-9)


def test_a_moving_receiver_shifts_each_path(room: feixe.Scenario) -> None:
    paths = feixe.simulate(room.changed("receivers.r1.velocity", [2, 0, 0]))["r1"].paths_at(1.2e9)
    along = np.cos(np.radians(paths.arrival_azimuth_deg)) * np.cos(np.radians(paths.arrival_elevation_deg))
    assert_allclose(paths.doppler_hz, 2 * along * 1.2e9 / LIGHT_M_S, atol=1e-9)


@pytest.mark.parametrize("tool", ["deepmimo", "sionna", "tdl"])
def test_an_export_is_the_programs_and_errs_as_it_says(
    tool: Any, room: feixe.Scenario, program: Callable[..., Any]
) -> None:
    export = feixe.export(room, tool, carrier="1.375 GHz", bandwidth=18e6)
    flags = f"--format={tool}", "--carrier=1.375GHz", "--bandwidth=18MHz"
    assert export.data == program("export", "room.toml", "--out=program", "--json", *flags)
    assert export.save("python").exists() and pickle.loads(pickle.dumps(export)).save("pickled").exists()
    files = [
        {file.name: file.read_bytes() for file in Path(folder).rglob("*.*")}
        for folder in ("program", "python", "pickled")
    ]
    assert files[0] == files[1] == files[2] != {}

    link, truth = export["r2"], feixe.simulate(room)["r2"]
    offsets_hz, wanted = truth.frequencies_hz[98:103] - export.carrier_hz, truth.response[98:103]
    missed = np.exp(-2j * np.pi * np.outer(offsets_hz, link.delay_s)) @ link.amplitude - wanted
    assert link.error_db == pytest.approx(20 * np.log10(np.linalg.norm(missed) / np.linalg.norm(wanted)), abs=0.01)
    assert export.worst_error_db == export.table()["error_db"].max() < -30
    if tool != "tdl":
        direct = link.delay_s.argmin()
        assert link.departure_azimuth_deg[direct] == pytest.approx(truth.paths.departure_azimuth_deg[0])
        assert link.arrival_elevation_deg[direct] == pytest.approx(truth.paths.arrival_elevation_deg[0])
        assert not link.is_of_tail.any()


def test_sionnas_arrays_sum_to_the_matrix(square: feixe.Scenario) -> None:
    arrays = feixe.export(square, "sionna").sionna()
    assert (arrays.a.shape[:5], arrays.receivers) == ((1, 1, 9, 1, 1), ["r2"])
    assert arrays.tau.shape == arrays.doppler_hz.shape == (1, 1, 1, arrays.a.shape[5])
    at_carrier = feixe.simulate(square).arrays[0].response[:, 0, 100]
    assert_allclose(arrays.a.sum(axis=5).ravel(), at_carrier, rtol=1e-2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda square: feixe.simulate(square).arrays[0].scan(), "clean=True"),
        (lambda square: feixe.simulate(square).arrays["r22"], "mean `r2`"),
        (lambda square: feixe.simulate(square.only(receivers="r1")).arrays["r1"], "list of arrays is empty"),
        (lambda square: feixe.simulate(square, snr_db=np.nan), "`snr_db`"),
        (lambda square: feixe.export(square, "matlab"), "deepmimo, sionna or tdl"),  # type: ignore[arg-type]
        (lambda square: feixe.export(square, "tdl", carrier=2.4), "not inside the band"),
        (lambda square: feixe.export(square, "tdl", sample_rate="fast"), "`sample_rate`"),
        (lambda square: feixe.export(square, "tdl").sionna(), "another tool"),
    ],
)
def test_bad_input_says_why(square: feixe.Scenario, call: Callable[[feixe.Scenario], object], words: str) -> None:
    with pytest.raises(feixe.Error, match=words):
        call(square)
