"""Solves an MPS file from gwplace with SciPy's HiGHS: scipy_highs.py MODEL.mps SECONDS."""

import sys
import time

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_matrix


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


def solve(path: str, seconds: float) -> None:
    sections = read_sections(path)
    senses = [line for line in sections["ROWS"] if line[0] != "N"]
    rows = {name: k for k, (_, name) in enumerate(senses)}
    columns = {line[2]: k for k, line in enumerate(sections["BOUNDS"])}
    cost = np.zeros(len(columns))
    whole = np.zeros(len(columns))
    matrix = dok_matrix((len(rows), len(columns)))
    marked = False
    for column, row, value in sections["COLUMNS"]:
        if row == "'MARKER'":
            marked = value == "'INTORG'"
        elif row == "cost":
            cost[columns[column]] = float(value)
            whole[columns[column]] = marked
        else:
            matrix[rows[row], columns[column]] = float(value)
    least = np.zeros(len(rows))
    for _, row, value in sections["RHS"]:
        least[rows[row]] = float(value)
    most = np.where([sense == "E" for sense, _ in senses], least, np.inf)
    constraints = LinearConstraint(matrix.tocsc(), least, most)
    bounds = Bounds(0, [float(line[3]) for line in sections["BOUNDS"]])

    start = time.perf_counter()
    result = milp(cost, constraints=constraints, integrality=whole, bounds=bounds,
                  options={"time_limit": seconds, "mip_rel_gap": 0})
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
    else:
        solve(sys.argv[1], float(sys.argv[2]))
