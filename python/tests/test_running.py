"""Long calls, pickles and other processes."""

import _thread
import multiprocessing
import os
import pickle
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dask_campaign import local_cluster, simulate_in_parts
from distributed import Client
from numpy.testing import assert_array_equal

import feixe


def test_another_thread_runs_during_a_job_and_its_ctrl_c_ends_the_work(slow: feixe.Scenario) -> None:
    def interrupt() -> None:
        while slow.links_traced == 0:
            time.sleep(0.001)
        _thread.interrupt_main()

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        feixe.simulate(slow, threads=2)
    traced = slow.links_traced
    time.sleep(0.5)
    assert slow.links_traced <= traced + 4 < 5000
    assert feixe.simulate(slow.only(receivers=next(iter(slow.receivers))))[0].power_db


def test_a_function_sees_the_progress_and_may_stop_the_job(slow: feixe.Scenario) -> None:
    def watch(stage: feixe.Stage) -> None:
        if stage.name == "tracing" and stage.done > 0:
            raise TimeoutError(f"{stage.total}: {stage}")

    with pytest.raises(TimeoutError, match=r"5000: tracing \[.{24}\] \d+/5000"):
        feixe.simulate(slow, progress=watch)


def test_a_notebook_gets_a_bar_that_is_wiped(
    slow: feixe.Scenario, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    threading.Timer(1.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        feixe.simulate(slow)
    *_, bar, wiped, end = capsys.readouterr().out.split("\r")
    assert (bar.startswith("tracing ["), wiped, end) == (True, " " * len(bar.rstrip()), "")


def test_scenarios_and_results_pickle(measured: feixe.Scenario) -> None:
    chosen = measured.only(receivers="r2")
    results = [
        feixe.simulate(chosen),
        feixe.compare(chosen),
        feixe.calibrate(measured, leave_out="nothing"),
        feixe.analyze(feixe.simulate(chosen)[0].to_sweep()),
    ]
    coverage, link = feixe.map(chosen, spacing_m=2), feixe.simulate(chosen)[0]
    pickled = pickle.dumps((chosen, results, coverage, link))
    Path("room.toml").unlink()
    os.chdir("..")
    scenario, copies, coverage_copy, link_copy = pickle.loads(pickled)

    pd.testing.assert_frame_equal(feixe.compare(scenario).table(), feixe.compare(copies[0].scenario).table())
    assert feixe.compare(scenario).data["summary"] == copies[1].data["summary"]
    for result, copy in zip(results, copies, strict=True):
        assert isinstance(result, feixe.Simulation | feixe.Comparison | feixe.Calibration | feixe.Analyses)
        pd.testing.assert_frame_equal(copy.table(), result.table())
        assert copy.report().html == result.report().html
    assert_array_equal(coverage_copy.values(), coverage.values())
    assert_array_equal(link_copy.paths.amplitude, link.paths.amplitude)
    assert_array_equal(link_copy.profile.power, link.profile.power)


@pytest.mark.skipif(sys.platform != "linux", reason="others do not fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_simulates_and_its_errors_come_back(room: feixe.Scenario) -> None:
    here = feixe.simulate(room)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(feixe.simulate, [room]).get(60).responses, here.responses)
        with pytest.raises(feixe.ScenarioError, match="nowhere"):
            pool.apply_async(feixe.load, ["nowhere.toml"]).get(60)


def test_a_dask_cluster_gives_the_results_of_one_process(room: feixe.Scenario) -> None:
    grid = {"name": "r", "grid": [[0.5, 0.5, 1], [5.5, 3.5, 1]], "spacing": 0.5}
    # Scattering brings in the statistical tail, which must not depend on how the links are shared out.
    campaign = room.changed({"receivers": [grid], "materials.masonry.scattering": 0.3})
    campaign = campaign.added("transmitters", {"name": "corner", "position": [5.1, 0.4, 2]})
    with local_cluster(workers=2) as cluster, Client(cluster) as client:
        parts = simulate_in_parts(client, campaign, receivers_per_part=40)
    whole = feixe.simulate(campaign)
    assert (len(parts), len(whole)) == (4, 154)
    assert_array_equal(np.vstack([part.responses for part in parts]), whole.responses)
    pd.testing.assert_frame_equal(pd.concat(part.table() for part in parts), whole.table(), check_exact=True)
