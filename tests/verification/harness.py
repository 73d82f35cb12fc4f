"""Runs the solver as a user does, and reads its results with independent readers."""
import csv
import json
import os
import re
import shlex
import subprocess
import xml.etree.ElementTree as ElementTree
from contextlib import contextmanager
from pathlib import Path

import meshio
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "parameters"
COMPRESSION = EXAMPLES / "compression.prm"
SOLVER = os.environ.get("KINKBAND", str(ROOT / "build" / "kinkband"))
MPIEXEC = shlex.split(os.environ.get("KINKBAND_MPIEXEC",
                                     "mpirun --allow-run-as-root --oversubscribe"))


def command(case, directory, settings=None, ranks=1, flags=()):
    launcher = [*MPIEXEC, "-np", str(ranks)] if ranks > 1 else []
    overrides = [word for name, value in (settings or {}).items()
                 for word in ("--set", f"{name}={value}")]
    return [*launcher, SOLVER, str(case), *overrides, "--output", str(directory), *flags]


def attempt(*arguments, **options):
    return subprocess.run(command(*arguments, **options), capture_output=True, text=True,
                          errors="replace", timeout=600)


def solve(case, directory, settings=None, **options):
    process = attempt(case, directory, settings, **options)
    if process.returncode != 0:
        raise Unfinished(process)
    return Result(directory)


class Unfinished(Exception):
    def __init__(self, process):
        super().__init__(process.stdout[-3000:] + process.stderr)
        self.process = process


@contextmanager
def ends_with(status, pattern):
    """Expects a run to end with this exit status, and with the pattern in its error message."""
    with pytest.raises(Unfinished) as caught:
        yield caught
    process = caught.value.process
    assert process.returncode == status and re.search(pattern, process.stderr), process.stderr


def listed(values):
    return ", ".join(str(value) for value in values)


def rates(errors):
    """The orders of convergence, where each run halves the cell size."""
    return np.log2(np.array(errors[:-1]) / np.array(errors[1:]))


def report(name, **figures):
    """Prints the figures that doc/verification.md quotes; ctest -V shows them."""
    style = {"float_kind": lambda value: f"{value:.6g}"}
    print(f"\n{name}:", "; ".join(f"{key} {np.array2string(np.array(value), formatter=style)}"
                                  for key, value in figures.items()))


class Result:
    def __init__(self, directory):
        self.directory = Path(directory)
        self.summary = json.loads((self.directory / "summary.json").read_text())
        with open(self.directory / "history.csv", newline="") as file:
            names, *rows = csv.reader(file)
        self.columns = dict(zip(names, np.array(rows, dtype=float).reshape(-1, len(names)).T))

    def __getitem__(self, name):
        return self.columns[name]

    @property
    def log(self):
        return (self.directory / "log.txt").read_text()

    @property
    def stress(self):
        return -self["force_top_y"] / self.summary["boundary_areas"]["top"]

    def probes(self, component, row=-1):
        return np.array([values[row] for name, values in self.columns.items()
                         if name.startswith("probe_") and name.endswith("_" + component)])

    def frames(self):
        tree = ElementTree.parse(self.directory / "solution.pvd")
        return [(float(entry.get("timestep")), self.directory / entry.get("file"))
                for entry in tree.iter("DataSet")]

    def fields(self, frame=-1):
        """Point and cell data by name, with all ranks' pieces put end to end."""
        file = self.frames()[frame][1]
        files = [file] if file.suffix == ".vtu" else [
            file.parent / piece.get("Source") for piece in ElementTree.parse(file).iter("Piece")]
        pieces = [{"points": mesh.points, **mesh.point_data,
                   "centres": mesh.points[mesh.cells[0].data].mean(axis=1),
                   **{name: data[0] for name, data in mesh.cell_data.items()}}
                  for mesh in map(meshio.read, files)]
        return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}

    def slip_along(self, x, frame=-1):
        """The heights of the nodes on the vertical line, and the slip there."""
        fields = self.fields(frame)
        on_line = np.isclose(fields["points"][:, 0], x)
        heights, first = np.unique(fields["points"][on_line, 1], return_index=True)
        return heights, fields["slip"][on_line][first]

    def boundaries(self, frame=-1, x=21):
        slip = self.slip_along(x, frame)[1]
        return np.count_nonzero(np.diff(np.sign(slip[abs(slip) > 0.02 * abs(slip).max()])))
