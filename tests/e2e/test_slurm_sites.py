"""`secant submit` at sites unlike the one-node Slurm, with stand-ins for Slurm's commands."""
import os
import subprocess

import pytest

from conftest import SANITIZED
from python_writing import problem
from sweeping import config, made


class Site:
    def __init__(self, folder, secant):
        self.bin, self.secant, self.folder = folder / "bin", secant, folder
        self.bin.mkdir()
        self.fake("sbatch", "echo 'Welcome to cluster 7'; echo 4242")
        self.fake("squeue", "")
        self.fake("scontrol", "echo 'MaxArraySize = 1001'")

    def fake(self, tool, script):
        (self.bin / tool).write_text(f'#!/bin/sh\necho "$*" >> "$0.calls"\n{script}\n')
        (self.bin / tool).chmod(0o755)

    def calls(self, tool):
        return [line.split() for line in (self.bin / f"{tool}.calls").read_text().splitlines()]

    def submit(self, *arguments, status=0, **variables):
        return self.secant("submit", *arguments, "-o", "out", status=status,
                           env={"PATH": str(self.bin), **variables})

    def run_task(self, **environment):
        return subprocess.run(["/bin/sh", self.folder / "out/slurm/array.sh"], check=True,
                              env={"SLURM_ARRAY_TASK_ID": "0", **environment}, text=True,
                              capture_output=True)


@pytest.fixture
def site(tmp_path, secant):
    return Site(tmp_path, secant)


def test_a_job_on_another_cluster_is_looked_for_there(site, tmp_path):
    path = config(tmp_path, rest='slurm = { options = { "--clusters=big2,other3" } }')
    site.fake("sbatch", "echo '4242;other3'")
    site.fake("squeue", 'case "$*" in *--clusters=other3*) echo "CLUSTER: other3"; echo 4242; esac')
    site.fake("scontrol", 'case "$*" in *other3*) echo "MaxArraySize = 4"; esac')
    sent = site.submit(path)
    assert "array job 4242 on other3" in sent.stdout and "there are 4 shards" in sent.stderr
    assert "scancel --clusters=other3 4242" in site.submit(path, status=1).stderr
    _, merge = site.calls("sbatch")
    assert [word for word in merge if "--clusters" in word][-1] == "--clusters=other3"
    site.fake("squeue", "echo 'CLUSTER: other3'")
    site.submit(path)


def test_a_silent_controller_is_not_taken_for_an_empty_queue(site, tmp_path):
    path = config(tmp_path)
    assert "array job 4242\n" in site.submit(path).stdout
    site.fake("squeue", "echo 'error: Unable to contact slurm controller' >&2; exit 1")
    assert "cannot tell whether job 4242" in site.submit(path, status=1).stderr
    site.fake("squeue", "echo 'error: Invalid job id specified' >&2; exit 1")
    site.submit(path)


def test_limits_on_arrays_and_on_jobs(site, tmp_path):
    path = config(tmp_path)
    site.fake("scontrol", "echo 'MaxArraySize = 5'; echo 'SchedulerParameters = max_array_tasks=9'")
    assert "--array=0-4\n" in site.submit(path, "--print").stdout
    site.fake("scontrol", "echo 'MaxArraySize = 0'")
    assert "no job arrays" in site.submit(path, status=1).stderr
    site.fake("scontrol", "")
    site.fake("sbatch", "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1")
    assert "fewer --shards" in site.submit(path, status=1).stderr


@pytest.mark.parametrize("slurm, variables, words", [
    ('memory = "200M"', {}, "slurm.memory"), ("memory = 200", {}, "slurm.memory"),
    ('memory = "204800kB"', {}, "slurm.memory"),
    ('jobs = 2, options = { "--mem-per-cpu=100M" }', {}, "--mem-per-cpu"),
    ("", {"SBATCH_MEM_PER_NODE": "200"}, "SBATCH_MEM_PER_NODE")])
def test_a_run_that_a_task_cannot_hold_is_named(site, tmp_path, slurm, variables, words):
    path = config(tmp_path, '{ { "DQRTIC", N = 10 }, { "COSINE", N = 3000000 } }', '{ "paper" }',
                  f"slurm = {{ {slurm} }}")
    refusal = site.submit(path, status=2, **variables).stderr
    assert "COSINE N=3000000, paper" in refusal and "0.195 GiB" in refusal and words in refusal
    assert not (tmp_path / "out").exists()
    for enough in ("1g", "0"):
        site.submit(path, "--memory", enough, "--print", **variables)


def test_the_memory_of_the_problem_itself_counts(site, tmp_path):
    problem(tmp_path / "p.py", top="import numpy; DATA = numpy.ones(40_000_000)")
    path = config(tmp_path, '{ "p.py" }', '{ "best" }')
    assert "p, best" in site.submit(path, "--memory", "300M", status=2).stderr


@pytest.mark.skipif(SANITIZED, reason="a task would lose the sanitizers' settings")
def test_a_task_with_no_environment_plans_the_same_runs(site, secant, tmp_path):
    path = config(tmp_path, '{ { "DQRTIC", N = #os.getenv("SECANT_MINE") } }', '{ "best" }')
    site.submit(path, SECANT_MINE="it's $(false)")
    site.run_task()
    secant("merge", "out")


@pytest.mark.parametrize("flag", ["--force", "--retry-failed"])
def test_a_task_that_starts_again_repeats_nothing(site, secant, tmp_path, flag):
    path = config(tmp_path, '{ { "DQRTIC", N = 10 } }', '{ "best" }',
                  "stop = { max_seconds = 1e-9 }")
    secant("run", path, "-o", "out")
    site.submit(path, flag)
    assert [made(site.run_task(**os.environ)) for _ in range(2)] == [1, 0]


def test_a_node_whose_clock_is_behind_repeats_nothing(secant, tmp_path):
    path = config(tmp_path, '{ { "DQRTIC", N = 10 } }', '{ "best" }')
    secant("run", path)
    assert [made(secant("run", path, "--force", "--before", 2**62)) for _ in range(2)] == [1, 0]
