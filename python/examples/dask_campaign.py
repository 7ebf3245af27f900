"""Spread a campaign's receivers over a Dask cluster, and write one table of metrics.

    python dask_campaign.py room.toml metrics.csv

This cluster is local. On a real one, each worker needs Feixe, and any meshes, tables or patterns that the scenario
names at the same paths.
"""

import sys

import pandas as pd
from distributed import Client, LocalCluster

import feixe


def simulate_in_parts(client: Client, scenario: feixe.Scenario, receivers_per_part: int) -> list[feixe.Simulation]:
    """Each part traces its transmitter again, so give it hundreds of receivers."""
    receivers = list(scenario.receivers)
    parts = [
        scenario.only(transmitters=transmitter, receivers=receivers[first : first + receivers_per_part])
        for transmitter in scenario.transmitters
        for first in range(0, len(receivers), receivers_per_part)
    ]
    # Dask already runs one task on each core.
    simulations: list[feixe.Simulation] = client.gather(client.map(feixe.simulate, parts, threads=1))
    return simulations


def local_cluster(workers: int | None = None) -> LocalCluster:
    """A process for each core, which only this machine can reach."""
    return LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")


if __name__ == "__main__":
    with local_cluster() as cluster, Client(cluster) as client:
        simulations = simulate_in_parts(client, feixe.load(sys.argv[1]), receivers_per_part=500)
    pd.concat(simulation.table() for simulation in simulations).to_csv(sys.argv[2])
