"""`secant submit` on a real Slurm of one node. test_slurm_sites.py has what that cannot show."""
import re
import subprocess
import time

import pytest

import one_node_slurm
from conftest import BUILD, SANITIZED
from launching import SETTINGS, needs_mpi
from sweeping import Gate, config, contents, made, records, wait_until

pytestmark = pytest.mark.skipif(one_node_slurm.missing_programs(), reason="Slurm is not installed")
waits_for_slurm = pytest.mark.skipif(SANITIZED, reason="its time goes to waiting for Slurm")

SHORT = 'slurm = { partition = "short", time = 5, memory = "500M" }'


@pytest.fixture(scope="module")
def cluster():
    with one_node_slurm.running() as running:
        yield running


@pytest.fixture
def slurm(cluster):
    cluster.set_partition("UP")
    yield cluster
    cluster.ask("scancel", "--partition=short")
    cluster.wait_for_jobs()


@pytest.fixture
def submit(secant, slurm):
    def run(*arguments, status=0, **variables):
        return secant("submit", *arguments, env={**slurm.environment, **variables}, status=status)
    return run


def first_task(sent):
    return re.search(r"array job (\d+)", sent.stdout)[1] + "_0"


def test_it_makes_what_is_missing_and_merges_it(secant, slurm, submit, tmp_path):
    path = config(tmp_path, rest=SHORT)
    secant("run", path, "-o", "whole")
    out = tmp_path / "100% of it's %j"
    secant("run", path, "-o", out, "--shard", "1/3")
    assert "sbatch failed" in submit(path, "-o", out, "--partition", "absent", status=1).stderr
    slurm.set_partition("DOWN")
    sent = submit(path, "-o", out, "--throttle", "2", SBATCH_EXPORT="NONE")
    assert made(sent) == 8 and "max_array_tasks is 3" in sent.stderr
    assert sorted(slurm.queue("%K %l %m")) == ["0 5:00 500M", "2 5:00 500M", "N/A 5:00 500M"]
    hidden = submit(path, "-o", out, status=1, SQUEUE_PARTITION="other", SQUEUE_NAMES="other")
    assert "still in the queue" in hidden.stderr
    slurm.set_partition("UP")
    slurm.wait_for_jobs()
    assert contents(out) == contents(tmp_path / "whole")
    assert len(list(out.glob("slurm/*.log"))) == 3
    again = submit(path, "-o", out)
    assert made(again) == 0 and "job" not in again.stdout


def test_flags_and_keys_beat_the_variables_of_sbatch(slurm, submit, tmp_path):
    path = config(tmp_path, rest='slurm = { memory = "600M", options = { "--time=9" } }')
    slurm.set_partition("DOWN")
    submit(path, "--partition", "short", "--time", "7", "--account", "mine", "--shards", "2",
           SBATCH_PARTITION="absent", SBATCH_TIMELIMIT="99", SBATCH_ACCOUNT="theirs",
           SBATCH_MEM_PER_CPU="100", SBATCH_ARRAY_INX="4", SBATCH_WAIT="1")
    assert sorted(slurm.queue("%K %P %l %a %m")) == [
        f"{task} short 7:00 mine 600M" for task in ("0", "1", "N/A")]


def test_all_threads_take_a_whole_node(slurm, submit, tmp_path):
    gate = Gate(tmp_path)
    path = config(tmp_path, '{ "gate.lua" }', '{ { method = "best", threads = 0 } }', SHORT)
    assert "threads = 0" in submit(path, "--jobs", "2", status=2).stderr
    submit(path)
    gate.wait()
    assert "0 4" in slurm.queue("%K %C")


@waits_for_slurm
def test_a_suspended_task_loses_no_run(slurm, submit, tmp_path):
    gate = Gate(tmp_path)
    path = config(tmp_path, '{ "gate.lua" }', '{ "best" }',
                  f"stop = {{ max_seconds = 5 }}, limits = {{ idle_seconds = 5 }}, {SHORT}")
    task = first_task(submit(path, "-o", "out"))
    gate.wait()
    slurm.ask("scontrol", "suspend", task)  # which stops it 2 s later
    assert "still in the queue" in submit(path, "-o", "out", status=1).stderr
    time.sleep(7)
    assert "SUSPENDED" in slurm.queue("%T")
    gate.open()
    slurm.ask("scontrol", "resume", task)
    slurm.wait_for_jobs()
    assert [run["status"] for run in records(tmp_path / "out")] == ["converged"]


@waits_for_slurm
def test_a_requeued_task_keeps_its_runs_and_its_log(secant, slurm, submit, tmp_path):
    gate = Gate(tmp_path)
    path = config(tmp_path, '{ { "DQRTIC", N = 10 }, { "COSINE", N = 30 }, "gate.lua" }',
                  '{ "best" }', SHORT)
    gate.open()
    secant("run", path, "-o", "out")
    gate.opened.unlink()
    task = first_task(submit(path, "-o", "out", "--force", "--shards", "1",
                             SBATCH_OPEN_MODE="truncate"))
    gate.wait()
    slurm.ask("scontrol", "requeue", task)
    wait_until(lambda: slurm.queue("%T") == ["PENDING"] * 2, pause=0.2)
    gate.open()
    # A node refuses a job that starts again in the second in which its credential was revoked.
    slurm.ask("scontrol", "update", f"JobId={task}", "StartTime=now+2")
    slurm.wait_for_jobs()
    log = (tmp_path / f"out/slurm/{task}.log").read_text()
    assert re.findall(r"(\d) runs? to make, (\d) reused", log) == [("3", "0"), ("1", "2")]
    assert len(records(tmp_path / "out")) == 3


@needs_mpi
@waits_for_slurm
def test_srun_starts_the_mpi_example(slurm):
    if "pmix_v" not in slurm.ask("srun", "--mpi=list") or not (BUILD / "surface").exists():
        pytest.skip("Slurm has no PMIx, or the build found no MPI")
    done = subprocess.run(
        ["srun", "--partition=short", "--mpi=pmix", "--ntasks=3", BUILD / "surface", "--side=20"],
        env={**slurm.environment, **SETTINGS}, capture_output=True, text=True, timeout=120)
    assert done.stdout.count("status converged") == 1, done.stdout + done.stderr
