"""Sweeps on a real Dask cluster, with worker processes on loopback."""

import os

import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from driving import dmpviz

import dmpviz as dv

QUESTION = "karate", dv.Rumor(0.3, 0.2), {"lam": np.linspace(0, 1, 60)}, [0]
OPTIONS = {"runs": 150_000, "rng": 5}


@pytest.fixture(scope="module")
def client():
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster, Client(cluster) as connected:
        yield connected


def test_the_command_gives_the_same_table_on_a_cluster(client):
    flags = "sweep", "--vary", "lam=0:1:9", "--runs", "1000"
    remote = dmpviz(*flags, "--scheduler", client.scheduler.address)
    assert remote == dmpviz(*flags)
    assert remote.code == 0
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 9


def test_losing_a_worker_midway_changes_nothing(client):
    victim, lost_at = next(iter(client.run(os.getpid).values())), []

    def lose_a_worker(fraction):
        if fraction >= 0.2 and not lost_at:
            psutil.Process(victim).kill()
            lost_at.append(fraction)

    table = dv.sweep(*QUESTION, **OPTIONS, executor=client.get_executor(), progress=lose_a_worker)
    assert lost_at[0] < 0.9
    pd.testing.assert_frame_equal(table, dv.sweep(*QUESTION, **OPTIONS), check_exact=True)


def test_a_client_is_not_an_executor(client):
    with pytest.raises(dv.InputError, match="get_executor"):
        dv.sweep(*QUESTION, executor=client)
