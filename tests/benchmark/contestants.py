"""Runs kinkband, its last release and the peer, and compares their times."""
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
sys.path.insert(0, str(ROOT / "source" / "python"))
from kinkband.bands import count_sign_changes  # noqa: E402

BUILD = ROOT / "build"
SOLVER = Path(os.environ.get("KINKBAND", BUILD / "kinkband"))
RELEASE = "e04c8e9"
ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1",
              "OPENBLAS_NUM_THREADS": "1"}
Figures = dict[str, Any]


def output_of(*words: object) -> str:
    command = list(map(str, words))
    process = subprocess.run(command, env=ONE_THREAD, capture_output=True, text=True)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} has failed:\n{process.stdout[-2000:]}{process.stderr}")
    return process.stdout


def ours(case: Path, cells: str, settings: Figures, ranks: int = 1,
         solver: Path = SOLVER) -> Figures:
    """The summary, with the history's rows, the final stress and the memory of each rank in MB."""
    settings = {**({"Mesh/Subdivisions": cells} if cells else {}), "Output/Field interval": 0,
                **settings}
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", ranks] * (ranks > 1)
    with tempfile.TemporaryDirectory() as folder, tempfile.NamedTemporaryFile("r") as peaks:
        output_of(*launcher, "/usr/bin/time", "--append", "--output", peaks.name, "--format=%M",
                  solver, case, "--output", folder,
                  *(f"--set={name}={value}" for name, value in settings.items()))
        figures: Figures = json.loads(Path(folder, "summary.json").read_text())
        figures["rows"] = list(csv.DictReader(Path(folder, "history.csv").open()))
        figures["rank_memories"] = [int(line) / 1024 for line in peaks]
        if settings["Output/Field interval"]:
            figures["boundaries"] = count_sign_changes(folder)
    if force := figures["rows"][-1].get("force_top_y"):
        figures["stress"] = -float(force) / figures["boundary_areas"]["top"]
    figures["memory"] = figures["peak_memory_mb"] - figures["idle_memory_mb"]
    return figures


def peer(case: str, element: str, cells: str) -> Figures:
    text = output_of(sys.executable, HERE / "peer.py", case, element, *cells.split(","))
    return {**json.loads(text.splitlines()[-1]), "boundaries": 8}


def release() -> Path:
    """Builds the last release from the history of this checkout. Its examples come with it."""
    folder = BUILD / RELEASE
    if not (folder / "build" / "kinkband").exists():
        folder.mkdir(exist_ok=True)
        output_of("git", "-C", ROOT, "archive", RELEASE, "--output", folder / "source.tar")
        output_of("tar", "-xf", folder / "source.tar", "-C", folder)
        output_of("cmake", "-S", folder, "-B", folder / "build", "-DBUILD_TESTING=OFF")
        output_of("cmake", "--build", folder / "build", "--parallel", 2)
    return folder / "build" / "kinkband"


def released(example: str, settings: Figures) -> Figures:
    """Runs an example as the last release has shipped it, with that release."""
    solver = release()
    return ours(solver.parents[1] / "parameters" / example, "", settings, solver=solver)


def report_with(solver: Path, folder: Path) -> Figures:
    """Times the report of a result folder, with the kinkband-post that belongs to this solver."""
    start = time.perf_counter()
    output_of(solver.with_name("kinkband-post"), "report", folder)
    return {"solve_seconds": time.perf_counter() - start}


def with_library(name: str) -> Path:
    """Builds the solver with a library in place of one of its own parts."""
    output_of("cmake", "--build", BUILD, "--target", f"kinkband_with_{name}")
    return BUILD / f"kinkband_with_{name}"


def fastest(rounds: int, *contestants: Callable[[], Figures]) -> list[Figures]:
    """The contestants take turns, so that a busy spell of the machine hits all."""
    results = [[run() for run in contestants] for _ in range(rounds)]
    return [min(runs, key=lambda run: float(run["solve_seconds"])) for runs in zip(*results)]


def compare_times(label: str, first: Figures, second: Figures, target: str) -> None:
    a, b = first["solve_seconds"], second["solve_seconds"]
    print(f"{label}: {a:.3g} s / {b:.3g} s = {a / b:.3g} (target: {target})", flush=True)
