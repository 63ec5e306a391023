"""A real Slurm of one node, on loopback, that lives in a scratch folder."""
import getpass
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from sweeping import wait_until

PATH = os.environ["PATH"] + ":/usr/sbin"
MAX_ARRAY_SIZE, MAX_ARRAY_TASKS = 5, 3


def missing_programs():
    return [name for name in ("munged", "slurmctld", "slurmd", "sbatch")
            if not shutil.which(name, path=PATH)]


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                for _ in range(count)]


def settings(folder):
    host, user = socket.gethostname().split(".")[0], getpass.getuser()
    controller, node = free_ports(2)
    return {
        # Both daemons listen on loopback only.
        "SlurmctldHost": f"{host}(127.0.0.1)",
        "CommunicationParameters": "NoInAddrAny,NoCtldInAddrAny",
        "SlurmctldPort": controller, "SlurmdPort": node,
        "ClusterName": "secant", "SlurmUser": user, "SlurmdUser": user,
        "AuthInfo": f"socket={folder}/munge",
        "StateSaveLocation": folder, "SlurmdSpoolDir": folder,
        "SlurmctldPidFile": folder / "controller.pid", "SlurmdPidFile": folder / "node.pid",
        # No control groups, no MPI, and no questions about the real hardware.
        "ProctrackType": "proctrack/linuxproc", "TaskPlugin": "task/none", "MpiDefault": "none",
        "SlurmdParameters": "config_overrides",
        # Jobs share the node, and start without the usual pauses.
        "SelectType": "select/cons_tres", "SelectTypeParameters": "CR_CPU",
        "SchedulerParameters": "batch_sched_delay=0,sched_interval=1,sched_min_interval=0,"
                               f"max_array_tasks={MAX_ARRAY_TASKS}",
        "JobRequeue": 0,  # so that a job must ask for it
        "MaxArraySize": MAX_ARRAY_SIZE,
        "NodeName": f"{host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000",
        "PartitionName": "short Nodes=ALL State=UP",
    }


@contextmanager
def daemon(command, environment, log):
    with subprocess.Popen(command, env=environment, stdout=log, stderr=log) as process:
        try:
            yield
        finally:
            process.terminate()
            try:
                process.wait(15)
            except subprocess.TimeoutExpired:
                process.kill()


class Slurm:
    def __init__(self, folder):
        self.environment = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": PATH}

    def ask(self, *command):
        return subprocess.run(command, env=self.environment, text=True, capture_output=True,
                              timeout=60).stdout

    def queue(self, fields):
        return self.ask("squeue", "--noheader", "--array", "--sort=i",
                        f"--format={fields}").splitlines()

    def set_partition(self, state):
        self.ask("scontrol", "update", "PartitionName=short", f"State={state}")

    def wait_for_jobs(self):
        wait_until(lambda: self.ask("squeue", "--format=%i").split() == ["JOBID"], 120, pause=0.3)


@contextmanager
def running():
    with ExitStack() as stack:
        # The path of a socket must be short, so this is not one of pytest's folders.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        slurm = Slurm(folder)
        (folder / "slurm.conf").write_text(
            "".join(f"{key}={value}\n" for key, value in settings(folder).items()))
        (folder / "key").touch(0o600)
        (folder / "key").write_bytes(secrets.token_bytes(128))
        log = stack.enter_context(open(folder / "log", "w"))
        stack.callback(lambda: print((folder / "log").read_text()))
        stack.enter_context(daemon(
            ["munged", "--foreground", "--force", f"--socket={folder}/munge",
             *(f"--{name}-file={folder}/{name}" for name in ("key", "pid", "seed"))],
            slurm.environment, log))
        wait_until((folder / "munge").exists)
        for name in ("slurmctld", "slurmd"):
            stack.enter_context(daemon([name, "-D"], slurm.environment, log))
        wait_until(lambda: "idle" in slurm.ask("sinfo", "--format=%T").split(), pause=0.3)
        stack.callback(slurm.ask, "scancel", "--partition=short")
        yield slurm
