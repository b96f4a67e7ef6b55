"""The command as a process: broken off, out of disk space, and on a cluster that loses a worker."""

import json
import os
import resource
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import distributed
import pytest

import pskh

LINE = "simulate papsk:2x16 --modulator si --channel rayleigh --ebn0 0,12 --threads 1"
RUN_SECONDS = 0.7
SAVE_SECONDS = 1.1
PATIENCE = 120  # seconds, after which a test that hangs fails


def counts(rows):
    return [(row["frames"], row["symbol_errors"], row["bit_errors"], row["ser_high"]) for row in rows]


def simulation(precision, checkpoint=None):
    modulator = pskh.Modulator.si(pskh.Constellation.papsk(2, 16))
    return pskh.Simulation(modulator, pskh.Channel.rayleigh(2), precision=precision, checkpoint=checkpoint)


@pytest.fixture(scope="module")
def precision():
    """One that leaves time to break the run off on this machine, and no more."""
    began = time.process_time()
    simulation(0.3).run(12)
    return round(0.3 * ((time.process_time() - began) / RUN_SECONDS) ** 0.5, 4)


@pytest.fixture(scope="module")
def unbroken(precision):
    return counts(rates.as_dict() for rates in simulation(precision).sweep([0, 12]))


@pytest.fixture
def line(precision):
    return f"{LINE} --precision {precision} --checkpoint counts"


@contextmanager
def process(*words, **settings):
    with subprocess.Popen(
        [sys.executable, "-m", *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **settings,
    ) as running:
        try:
            yield running
        finally:
            running.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def hear_ctrl_c():
    """A shell without job control starts its background jobs deaf to it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def let_a_save_fall_due(running):
    running.send_signal(signal.SIGSTOP)
    time.sleep(SAVE_SECONDS)
    running.send_signal(signal.SIGCONT)
    time.sleep(0.1)


@pytest.mark.parametrize(("blow", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_run_that_is_broken_off_goes_on(command, line, precision, unbroken, blow, status):
    watcher = simulation(precision, "counts")
    with process("pskh", *line.split(), preexec_fn=hear_ctrl_c) as running:
        wait_until(lambda: watcher.resume(0).frames == unbroken[0][0])
        if blow == signal.SIGKILL:
            wait_until(lambda: let_a_save_fall_due(running) or watcher.resume(12).frames > 0)
        running.send_signal(blow)
        _, err = running.communicate(timeout=PATIENCE)
    assert running.returncode == status
    assert err == ("pskh: interrupted; the same command goes on from the checkpoint\n" if status > 0 else "")
    assert watcher.resume(12).frames < unbroken[1][0]
    assert counts(command.json(line)) == unbroken


def test_a_failing_write_keeps_the_last_checkpoint(command, line, precision, unbroken):
    simulation(precision, "counts").run(0)
    before = Path("counts").read_bytes()

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) // 2,) * 2)

    with process("pskh", *line.split(), preexec_fn=fill_the_disk) as running:
        _, err = running.communicate(timeout=PATIENCE)
    assert (running.returncode, err.count("\n")) == (2, 1)
    assert "File too large" in err
    assert (os.listdir(), Path("counts").read_bytes()) == (["counts"], before)
    assert counts(command.json(line)) == unbroken


def test_a_foreign_or_damaged_checkpoint_is_left_alone(command):
    line, path = "simulate papsk:1x4 --frames 10 --ebn0 0 --checkpoint counts", Path("counts")
    command.out(line)
    whole = path.read_bytes()
    for content, more in [(whole, ["--seed", "2"]), (whole[:-9], []), (b"a letter\n", [])]:
        path.write_bytes(content)
        assert "counts" in command.error(line, *more)
        assert path.read_bytes() == content


def test_output_that_cannot_be_written_gets_one_line():
    with open("/dev/full", "w") as full:
        words = [sys.executable, "-m", "pskh", "inspect", "papsk:1x4"]
        ended = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (ended.returncode, ended.stderr) == (2, "pskh: No space left on device\n")


def worker(cluster, name):
    options = f"--name {name} --nthreads 1 --no-nanny --no-dashboard"
    options += " --host 127.0.0.1 --dashboard-address 127.0.0.1:0"
    return process("distributed.cli.dask_worker", cluster.scheduler_address, *options.split())


class KillInMidRun(distributed.SchedulerPlugin):
    """Kills the worker that gets the third task, which a sweep of two values sends only after a result."""

    def __init__(self, scheduler, workers):
        self.scheduler, self.workers, self.given = scheduler, workers, 0

    def transition(self, key, start, finish, *args, **kwargs):
        if finish == "processing":
            self.given += 1
            if self.given == 3:
                self.workers[self.scheduler.tasks[key].processing_on.name].kill()


def test_a_cluster_that_loses_a_worker_gives_the_counts_of_one_process(line, unbroken, tmp_path):
    with (
        distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        worker(cluster, "first") as first,
        worker(cluster, "second") as second,
    ):
        scheduler = cluster.scheduler
        wait_until(lambda: len(scheduler.running) == 2)
        scheduler.add_plugin(KillInMidRun(scheduler, {"first": first, "second": second}))
        words = *line.split(), "--json", "--scheduler", cluster.scheduler_address
        with process("pskh", *words, cwd=tmp_path) as running:
            out, err = running.communicate(timeout=PATIENCE)
        assert {first.poll(), second.poll()} == {None, -signal.SIGKILL}
    assert (running.returncode, err) == (0, "")
    assert counts(json.loads(out)) == unbroken


def test_a_cluster_finds_the_operating_point_of_one_process(command):
    line = "simulate papsk:1x4 --ser 0.1 --precision 0.3"
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert command.json(line, "--scheduler", cluster.scheduler_address) == command.json(line)


def test_a_scheduler_that_cannot_be_reached(command, monkeypatch):
    monkeypatch.setattr("pskh.command.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert "cannot reach" in command.error(LINE, "--scheduler", address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "pip install" in command.error(LINE, "--scheduler", address)
