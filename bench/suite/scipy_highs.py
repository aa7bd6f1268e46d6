"""Solves an MPS file from gwplace with SciPy's HiGHS: scipy_highs.py MODEL.mps SECONDS.

With --race, it reads lines of `SECONDS MODEL.mps`, and answers each with the processor time of a
proof, or with `inf` if that takes longer than SECONDS.
"""

import os
import signal
import sys
import time
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix


def read_sections(path: str) -> dict[str, list[list[str]]]:
    sections: dict[str, list[list[str]]] = {}
    lines: list[list[str]] = []
    with open(path, encoding="utf-8") as file:
        for line in file:
            if line.startswith(" "):
                lines.append(line.split())
            elif not line.startswith("*"):
                lines = sections.setdefault(line.split()[0], [])
    return sections


def read_model(path: str) -> dict[str, Any]:
    """The arguments of `milp`."""
    sections = read_sections(path)
    senses = [line for line in sections["ROWS"] if line[0] != "N"]
    rows = {name: k for k, (_, name) in enumerate(senses)}
    upper = {line[2]: float(line[3]) for line in sections["BOUNDS"] if line[0] == "UP"}
    lower = {line[2]: float(line[3]) for line in sections["BOUNDS"] if line[0] == "LO"}
    columns = {name: k for k, name in enumerate(upper)}
    cost = np.zeros(len(columns))
    whole = np.zeros(len(columns))
    entries = []
    marked = False
    for column, row, value in sections["COLUMNS"]:
        if row == "'MARKER'":
            marked = value == "'INTORG'"
        elif row == "cost":
            cost[columns[column]] = float(value)
            whole[columns[column]] = marked
        else:
            entries.append((float(value), rows[row], columns[column]))
    least = np.zeros(len(rows))
    for _, row, value in sections["RHS"]:
        least[rows[row]] = float(value)
    most = np.where([sense == "E" for sense, _ in senses], least, np.inf)
    values, *places = zip(*entries)
    matrix = coo_matrix((values, places), shape=(len(rows), len(columns)))
    return {"c": cost, "integrality": whole,
            "constraints": LinearConstraint(matrix.tocsc(), least, most),
            "bounds": Bounds([lower.get(name, 0) for name in upper], list(upper.values()))}


def race(path: str, seconds: float) -> None:
    """HiGHS's own limit is on the wall clock, so a timer ends a child process instead."""
    if os.fork() == 0:
        model = read_model(path)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        answers = os.dup(1)
        os.dup2(2, 1)
        signal.setitimer(signal.ITIMER_PROF, seconds + 0.005)
        start = time.thread_time()
        result = milp(**model, options={"mip_rel_gap": 0})
        used = time.thread_time() - start
        signal.setitimer(signal.ITIMER_PROF, 0)
        proved = result.status in (0, 2)
        os.write(answers, f"{used if proved else np.inf}\n".encode())
        os._exit(0)
    status = os.wait()[1]
    if os.WIFSIGNALED(status):
        print("inf", flush=True)
    elif status != 0:
        sys.exit(f"cannot solve {path}")


def solve(path: str, seconds: float) -> None:
    model = read_model(path)
    start = time.perf_counter()
    result = milp(**model, options={"time_limit": seconds, "mip_rel_gap": 0})
    print("Solve seconds", time.perf_counter() - start)
    # In the words of the `highs` program, so that one parser reads both.
    print("Status", "Optimal" if result.status == 0 else "Stopped")
    if result.x is not None:
        print("Primal bound", result.fun)
        print("Dual bound", result.mip_dual_bound)


if __name__ == "__main__":
    if sys.argv[1] == "--version":
        import scipy
        milp([1], options={"disp": True})
        print("through SciPy", scipy.__version__)
    elif sys.argv[1] == "--race":
        for question in sys.stdin:
            limit, file_name = question.rstrip("\n").split(" ", 1)
            race(file_name, float(limit))
    else:
        solve(sys.argv[1], float(sys.argv[2]))
