"""Result folders whose fields are known in closed form."""
import csv
import json

import meshio
import numpy as np

WIDTH, HEIGHT, DEPTH = 42.0, 75.0, 20.0


def grid(columns, rows, x=(0, WIDTH), y=(0, HEIGHT)):
    xs, ys = np.meshgrid(np.linspace(*x, columns + 1), np.linspace(*y, rows + 1), indexing="ij")
    points = np.column_stack([xs.ravel(), ys.ravel(), 0 * xs.ravel()])
    index = np.arange(xs.size).reshape(xs.shape)
    corners = [index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]]
    return points, np.column_stack([corner.ravel() for corner in corners])


def quadrilaterals(columns=21, rows=150):
    return [(*grid(columns, rows), "quad", 0)]


def triangles(columns=21, rows=150):
    points, quads = grid(columns, rows)
    return [(points, np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]]), "triangle", 0)]


def hanging_pieces(columns=10, rows=150):
    """Two ranks, whose meshes meet with hanging nodes on the centre line."""
    return [(*grid(columns, rows, x=(0, WIDTH / 2)), "quad", 0),
            (*grid(2 * columns, 2 * rows, x=(WIDTH / 2, WIDTH)), "quad", 1)]


def hexahedra(columns=21, rows=150, sheets=2):
    plane, quads = grid(columns, rows)
    points = np.concatenate([plane + [0, 0, z] for z in np.linspace(0, DEPTH, sheets + 1)])
    cells = [np.hstack([quads, quads + len(plane)]) + len(plane) * sheet for sheet in range(sheets)]
    return [(points, np.concatenate(cells), "hexahedron", 0)]


def fields_of(points, slip, displacement=None, rotation=None, direction=(0, 1, 0)):
    count = len(points)
    direction = np.broadcast_to(np.asarray(direction, dtype=float), (count, 3))
    strain = np.outer(slip, [1, 2, 3, 4, 5, 6])
    return {
        "displacement": np.zeros((count, 3)) if displacement is None else displacement,
        "slip": slip,
        "layer_rotation": np.degrees(np.arctan(slip)) if rotation is None else rotation,
        "slip_direction": direction, "slip_normal": np.cross(direction, [0, 0, 1]),
        "resolved_shear_stress": 10 * slip, "cauchy_stress": 100 * strain,
        "green_lagrange_strain": strain, "euler_almansi_strain": strain / 2,
    }


def waves(boundaries):
    """Slip with a given number of sign changes, on a body that shortens by 0.18 per second."""
    def fields(points, time):
        x, y = points[:, 0], points[:, 1]
        wavenumber = boundaries * np.pi / HEIGHT
        amplitude = 0.6 * time / 100 * np.sin(np.pi * x / WIDTH)
        displacement = np.column_stack([amplitude / wavenumber * np.sin(wavenumber * y),
                                        -0.18 * time * y / HEIGHT, 0 * y])
        return fields_of(points, amplitude * np.cos(wavenumber * y), displacement)
    return fields


def write_fields(folder, pieces, fields, times):
    (folder / "fields").mkdir()
    entries = []
    for step, time in enumerate(times):
        stem = f"solution-{step:05}"
        names = [f"{stem}.{rank}.vtu" for rank in range(len(pieces))]
        for name, (points, cells, kind, level) in zip(names, pieces):
            values = {key: np.array(value, dtype=np.float32)
                      for key, value in fields(points, time).items()}
            mesh = meshio.Mesh(points, [(kind, cells)], point_data=values,
                               cell_data={"level": [np.full(len(cells), level)]})
            meshio.vtu.write(folder / "fields" / name, mesh, compression=None, header_type="UInt64")
        if len(pieces) > 1:
            (folder / "fields" / f"{stem}.pvtu").write_text(parallel_index(names, values))
        file = f"{stem}.pvtu" if len(pieces) > 1 else names[0]
        entries.append(f'<DataSet timestep="{time}" file="fields/{file}"/>')
    (folder / "solution.pvd").write_text(
        f'<VTKFile type="Collection"><Collection>{"".join(entries)}</Collection></VTKFile>')


def parallel_index(names, values):
    arrays = "".join(f'<PDataArray type="Float32" Name="{name}" '
                     f'NumberOfComponents="{value[0].size}"/>' for name, value in values.items())
    pieces = "".join(f'<Piece Source="{name}"/>' for name in names)
    return (f'<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><PPointData>{arrays}'
            '</PPointData><PPoints><PDataArray type="Float64" NumberOfComponents="3"/></PPoints>'
            f'{pieces}</PUnstructuredGrid></VTKFile>')


def sawtooth(shortening):
    """Load per mm of thickness: slope 100, with a drop from 600 to 450 between 6 and 6.18 mm."""
    return np.interp(shortening, [0, 6, 6.18, 18], [0, 600, 450, 568.2])


def write_history(folder, dimension, top, load):
    times = np.linspace(0, 100, 301)
    shortening = 0.18 * times
    force = load(shortening)
    work = np.append(0, np.cumsum((force[1:] + force[:-1]) / 2 * np.diff(shortening)))
    zero, change = 0 * times, np.diff(work, prepend=0)
    columns = {"step": np.arange(len(times)), "time": times, "stored_energy": 1000 + 0.9 * work,
               "dissipation": 0.1 * work, "external_work": work, "energy_residual": zero,
               "max_slip": 0.006 * times, "n_cells": zero + 3150, "n_dofs": zero + 9966,
               "newton_iterations": zero + 2}
    for axis in "xyz"[:dimension]:
        for name in ("bottom", top, "left"):
            columns[f"force_{name}_{axis}"] = columns[f"displacement_{name}_{axis}"] = zero
    # The wall carries the largest force, and slides along, but does no work.
    columns.update({"force_left_x": zero + 15000, "displacement_left_y": -shortening / 2,
                    "force_bottom_y": force, f"force_{top}_y": -force,
                    f"displacement_{top}_y": -shortening, "viscous_dissipation": zero,
                    "remeshing_energy": zero, "energy_change": change,
                    "energy_lower_bound": change - 0.2, "energy_upper_bound": change + 0.1,
                    "lowest_eigenvalue": zero + np.nan, "error_estimate": zero + np.nan,
                    "linear_iterations": zero + 5})
    with open(folder / "history.csv", "w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([list(columns), *zip(*columns.values())])


def write_run(folder, pieces=None, fields=waves(8), times=(0, 50, 100), top="top", load=sawtooth,
              **summary):
    """Without pieces the run has no field files."""
    folder.mkdir(parents=True, exist_ok=True)
    dimension = 3 if pieces and pieces[0][2] == "hexahedron" else 2
    write_history(folder, dimension, top, load)
    if pieces:
        write_fields(folder, pieces, fields, times)
    drop = {"start_time": 6 / 0.18, "end_time": 6.18 / 0.18, "load_before": 600, "load_after": 450,
            "energy_released": 12.5}
    (folder / "summary.json").write_text(json.dumps({
        "format_version": 1, "version": "0.1.0", "status": "finished", "message": "",
        "case": "block.prm", "dimension": dimension, "ranks": 1, "solution_concept": "stable",
        "steps": 300, "end_time": 100, "onset_time": 25.0, "instability_time": None,
        "solve_seconds": 1.5, "newton_iterations": 600, "boundary_areas": {top: WIDTH},
        "load_drops": [drop], "warnings": [], **summary}))
    return folder
