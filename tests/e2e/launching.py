"""Starting a program on several ranks of this machine."""
import os
import shutil
import subprocess

import pytest

# For Open MPI: any user, more ranks than cores, and no network but loopback. Others ignore these.
SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1", "PRTE_MCA_rmaps_default_mapping_policy":
    ":oversubscribe", "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}
SECONDS = 120

needs_mpi = pytest.mark.skipif(not shutil.which("mpiexec"), reason="MPI is not installed")


def launch(ranks, *command, status=0, env=None):
    """Returns the output. MPI never frees all of its memory, so leaks are not looked for."""
    leaky = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"
    done = subprocess.run(
        ["timeout", "--kill-after=5", str(SECONDS), "mpiexec", "-n", str(ranks),
         *map(str, command)],
        env={**os.environ, **SETTINGS, "ASAN_OPTIONS": leaky, **(env or {})}, text=True,
        stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr
