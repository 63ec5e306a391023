"""Solver time and memory with bounds at n = 1e6, beside L-BFGS-B's, interleaved in one run."""
import json
import os
import statistics
import subprocess
from pathlib import Path

PROGRAM = Path(os.environ.get("SECANT_BUILD", Path(__file__).parents[2] / "build")) / "secant"
PROBLEMS = {"TORSION": ("N=1000", "C=20"), "OBSTACLE": ("N=1000",), "NNLS": ("N=1000000",)}
METHODS, MEMORIES, ITERATIONS, ROUNDS = ("best", "paper", "lbfgsb"), (5, 10), 60, 3


def solve(problem, params, method, memory):
    """The run's record, and the process's peak memory in doubles."""
    settings = [f"memory={memory}", f"max_iterations={ITERATIONS}", "stop_rule=absolute", "gtol=0"]
    if method == "best":
        settings.append("preconditioner=none")
    command = [PROGRAM, "solve", problem, "--json", f"--method={method}",
               *(f"--param={each}" for each in params), *(f"--set={each}" for each in settings)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        record = json.load(child.stdout)
        peak = os.wait4(child.pid, 0)[2].ru_maxrss * 1024 / 8
    return record, peak


def compare(problem, memory):
    runs = {method: [] for method in METHODS}
    for method in METHODS * ROUNDS:
        runs[method].append(solve(problem, PROBLEMS[problem], method, memory))
    times = {method: statistics.median(1e9 * run["solver_seconds"] / run["iterations"] / run["n"]
                                       for run, _ in made) for method, made in runs.items()}
    record, peak = runs["best"][0]
    doubles = (peak - solve(problem, ["N=3"], "best", memory)[1]) / record["n"]
    print(f"| {problem} | {memory} | {record['active_bounds'] / record['n']:.0%} | "
          + " | ".join(f"{times[method]:.0f}" for method in METHODS)
          + f" | {times['best'] / times['lbfgsb']:.2f} | {doubles:.1f} |", flush=True)


def main():
    print(f"Nanoseconds a variable an iteration, over the first {ITERATIONS}: medians of {ROUNDS}. "
          "Memory is the peak of\nthe whole process in doubles a variable, with x, the bounds and "
          "the problem's data.\n")
    print(f"| problem | m | at a bound | {' | '.join(METHODS)} | best ÷ lbfgsb | memory of best |")
    print("|---" * 8 + "|")
    for problem in PROBLEMS:
        for memory in MEMORIES:
            compare(problem, memory)


if __name__ == "__main__":
    main()
