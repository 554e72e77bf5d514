"""Searches on other processes and on a Dask cluster of the test's own, and their loss."""

import multiprocessing
import os
import signal
import socket
import subprocess
import threading
import time

import pytest

from dialects.errors import InputError
from dialects.shell.text import read_text
from phasewright.tune.reader import read_tuning_job
from phasewright.tune.search import tune
from phasewright.workers import cluster, processes
from phasewright.workers.executors import executor_for, shared_map
from phasewright.workers.stopping import WorkersLostError, without_echoes
from support import SCRIPTS, posix_only
from support.tuning import BEAM, BEAM_RANGES, FORWARD, job


@pytest.fixture
def beam(tmp_path):
    return job(tmp_path, BEAM, f'{BEAM_RANGES}{FORWARD}[[limit]];quantity = "swr";max = 1.3')


@pytest.fixture
def local_cluster(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1.0)
    monkeypatch.setattr(cluster, "_LOOK_SECONDS", 0.05)
    # A worker that closes would wait for a lost scheduler.
    hasty = pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "2s"})
    with (
        hasty,
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as running,
    ):
        yield running


def result_of(path, executor=None):
    tuning = tune(read_tuning_job(read_text(path)), 3, executor, starts=4)
    return tuning.deck, tuning.solves, tuning.agreeing


def test_the_result_is_the_same_wherever_it_runs(beam, local_cluster):
    with executor_for(2, None, 2) as here, executor_for(None, local_cluster.scheduler_address, 2) as there:
        assert result_of(beam) == result_of(beam, here) == result_of(beam, there)


def test_a_tasks_error_comes_back_and_a_dead_worker_fails_the_rest():
    with executor_for(2, None, 2) as executor:
        with pytest.raises(ZeroDivisionError):
            executor.submit(divmod, 1, 0).result()
        assert list(shared_map(executor, pow, [(2, n) for n in range(5)])) == [1, 2, 4, 8, 16]
        for future in [executor.submit(time.sleep, 600), executor.submit(os._exit, 1), executor.submit(int)]:
            with pytest.raises(WorkersLostError, match="a worker process died"):
                future.result(60)


def test_a_killed_worker_leaves_the_best_so_far(beam):
    others = multiprocessing.active_children()

    def kill_the_worker(done, *_):
        for child in set(multiprocessing.active_children()) - set(others):
            child.kill()
        time.sleep(0.02 * done)  # so that this process does not take every task first

    with executor_for(1, None, 1) as executor:
        tuning = tune(read_tuning_job(read_text(beam)), 0, executor, 50, kill_the_worker)
    assert "a worker process died" in tuning.failure
    assert tuning.after.kept
    assert not tuning.before.kept


def test_more_workers_than_windows_can_wait_for_at_once(monkeypatch):
    """Threads stand in for the processes. Each pipe is waited on alone, so Windows's 63 is never reached."""

    class Worker(threading.Thread):
        def __init__(self, target, args, daemon):
            super().__init__(daemon=daemon)
            self.pipe = type(args[0])(os.dup(args[0].fileno()))

        def run(self):
            function, arguments, _ = self.pipe.recv()
            together.wait(60)
            with self.pipe:
                self.pipe.send((function(*arguments), None))

        def kill(self):
            pass

    together = threading.Barrier(70)
    monkeypatch.setattr(processes.multiprocessing.get_context("spawn"), "Process", Worker)
    with executor_for(70, None, 99) as executor:
        assert list(executor.map(abs, range(0, -70, -1))) == list(range(70))


@pytest.mark.parametrize(("part", "words"), [("workers", "has lost its workers"), ("scheduler", "lost")])
def test_a_lost_cluster_fails_its_tasks(part, words, local_cluster):
    with executor_for(None, local_cluster.scheduler_address, 2) as executor:
        futures = [executor.submit(time.sleep, 0.2) for _ in range(100)]
        local_cluster.sync((local_cluster.workers[0] if part == "workers" else local_cluster.scheduler).close)
        with pytest.raises(WorkersLostError, match=words):
            futures[-1].result(60)


def test_an_address_with_no_scheduler_gets_one_line(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="found no Dask scheduler at"):
            executor_for(None, f"tcp://127.0.0.1:{ours.getsockname()[1]}", 2)


@posix_only
def test_ctrl_c_writes_the_best_so_far(beam, tmp_path):
    command = [
        SCRIPTS / "phasewright",
        "tune",
        beam,
        "-o",
        tmp_path / "best.nec",
        "--workers=2",
        "--starts=9999",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as running:
        assert running.stderr.readline().startswith("tuning: start 0")
        os.killpg(running.pid, signal.SIGINT)
        printed, said = running.communicate(timeout=60)
    assert (running.returncode, "Traceback" in said) == (130, False)
    assert "until it was interrupted" in printed
    assert (tmp_path / "best.nec").read_text().startswith("CE\nSY drv=")


@posix_only
def test_a_ctrl_c_that_comes_twice_counts_once():
    before, count = signal.signal(signal.SIGINT, signal.default_int_handler), 0
    with without_echoes():
        for _ in range(2):
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                count += 1
    assert (count, signal.signal(signal.SIGINT, before)) == (1, signal.default_int_handler)
