"""Results files with chosen costs, written with h5py alone, and readers for what reports hold."""
import csv
import hashlib
import json
import re
from xml.etree import ElementTree

import h5py
import numpy
import pandas

MARKUP_NAME = '<b>x</b> & 50%_"$(id)"'
FORMULA_NAME = "=1+1"
FIRST_F = 50
SVG = "{http://www.w3.org/2000/svg}"


def as_records(frame):
    texts = {name: h5py.string_dtype() for name in frame.select_dtypes(exclude="number")}
    return frame.to_records(index=False, column_dtypes=texts)


def trace_of(evaluations, solved, f):
    """The gradient's norm falls steadily from 100, to just under gtol 1e-5 if it solves."""
    rows = numpy.arange(evaluations)
    return pandas.DataFrame({
        "iteration": rows, "evaluations": rows + 1,
        "f": numpy.linspace(FIRST_F, f, evaluations),
        "gnorm": numpy.geomspace(100, 0.9e-3 if solved else 0.05, evaluations),
        "radius": 1.0 + rows % 4, "rho": 0.5, "accepted": (rows % 5 != 4).astype("i1"),
        "zeta": 2.0, "zeta_c": 3.0, "lambda_min": rows % 3 - 1.0, "lambda_max": 500.0,
        "rank": 4.0, "seconds": (rows + 1) * 1e-3,
    })


def write_results(path, costs, *, families=None, finals=None, report=None, traces=True,
                  name="made", first_problem=0, settings=None):
    """`costs` gives each method's evaluations by problem (P0, P1, ...): a number, None for a
    failure, or a list of these by replicate. `finals` gives f by (method, problem)."""
    runs = []
    with h5py.File(path, "w") as file:
        for method, by_problem in costs.items():
            for p, starts in enumerate(by_problem, first_problem):
                for replicate, cost in enumerate(starts if isinstance(starts, list) else [starts]):
                    key = f"{method} {p} {replicate} {cost}"
                    run = {
                        "id": hashlib.sha1(key.encode()).hexdigest()[:16], "problem": f"P{p}",
                        "params": "", "family": families[p] if families else f"P{p}", "n": 10,
                        "method": method, "replicate": replicate,
                        "status": "converged" if cost else "max_iterations",
                        "message": "" if cost else "gave up",
                        "iterations": (cost or 40) - 1, "evaluations": cost or 40,
                        "f": (finals or {}).get((method, p), 1 / 3), "gnorm": 0.1,
                        "seconds": (cost or 40) * 1e-3, "solver_seconds": 1e-4, "gtol": 1e-5,
                        **(settings or {}),
                    }
                    runs.append(run)
                    if traces:
                        trace = trace_of(run["evaluations"], cost, run["f"])
                        file[f"traces/{run['id']}"] = as_records(trace)
        file["runs"] = as_records(pandas.DataFrame(runs))
        file.attrs.update(format_version=1, name=name, cpu="a made-up CPU", config="return {}")
        if report is not None:
            file.attrs["report"] = json.dumps(report)
    return path


def write_traces(path, runs, report=None):
    """Each run is its record's own columns, with the columns of its trace under `trace`."""
    records = []
    with h5py.File(path, "w") as file:
        for number, run in enumerate(runs):
            given = pandas.DataFrame(run["trace"])
            trace = trace_of(len(given), True, 0.0).assign(**given)
            last = trace.iloc[-1]
            record = {"id": f"{number:016x}", "params": "", "n": 10, "status": "converged",
                      "gtol": 1e-5, "iterations": last.iteration,
                      **last[["evaluations", "f", "gnorm", "seconds"]],
                      **{name.removeprefix("counted_"): value for name, value in last.items()
                         if name == "true_f" or name.startswith("counted_")},
                      "transform": "", "family": run["problem"], **run}
            del record["trace"]
            records.append(record)
            file[f"traces/{record['id']}"] = as_records(trace)
        file["runs"] = as_records(pandas.DataFrame(records))
        file.attrs.update(format_version=1, name="made", config="return {}")
        if report is not None:
            file.attrs["report"] = json.dumps(report)
    return path


def walsh_averages(values):
    return numpy.sort([(a + b) / 2 for i, a in enumerate(values) for b in values[i:]])


def typical_ratio(quotients, families=None):
    """Hodges and Lehmann's estimate, from the mean logarithm of each family. NaN is left out."""
    logs = pandas.Series(numpy.log(quotients))
    means = logs if families is None else logs.groupby(numpy.array(families)).mean()
    return numpy.exp(numpy.median(walsh_averages(means.dropna().to_numpy())))


def read_table(folder, name):
    """The rows of a table's CSV file, by their first cell."""
    with open(folder / "tables" / f"{name}.csv", newline="", encoding="utf-8") as file:
        return {next(iter(row.values())): row for row in csv.DictReader(file)}


def read_rows(folder, name):
    return pandas.read_csv(folder / "tables" / f"{name}.csv")


def figure_texts(folder, name):
    figure = ElementTree.parse(folder / "figures" / f"{name}.svg")
    return ["".join(text.itertext()) for text in figure.iter(f"{SVG}text")]


def drawn_profiles(folder, name):
    """The profiles that a figure shows, as functions, in its legend's order.

    They are read back from the drawing, with the places of the ticks as the scale."""
    figure = ElementTree.parse(folder / "figures" / f"{name}.svg")
    ticks = {"middle": [], "end": []}
    for text in figure.iter(f"{SVG}text"):
        if re.fullmatch(r"[\d.]+", text.text or ""):
            place = [float(number) for number in re.findall(r"[\d.]+", text.get("transform"))]
            ticks[text.get("text-anchor")].append((float(text.text), *place))
    across, up = numpy.array(ticks["middle"]), numpy.array(ticks["end"])
    to_log_x = numpy.poly1d(numpy.polyfit(across[:, 1], numpy.log(across[:, 0]), 1))
    to_y = numpy.poly1d(numpy.polyfit(up[:, 2], up[:, 0], 1))
    profiles = []
    for path in figure.iter(f"{SVG}path"):
        points = numpy.array(re.findall(r"[ML] (\S+) (\S+)", path.get("d")), dtype=float)
        if "Z" not in path.get("d") and len(points) > 2:
            x, y = numpy.exp(to_log_x(points[:, 0])), to_y(points[:, 1])
            profiles.append(lambda at, x=x, y=y: max(y[x <= at], default=0))
    return profiles[::-1]
