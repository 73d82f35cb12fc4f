"""Writes structured meshes of any shape as Gmsh 2.2 files, and has Gmsh make others."""
import itertools
import subprocess

import numpy as np

SIDES = ["left", "right", "bottom", "top", "back", "front"]
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def write_grid(path, counts, place, triangles=False, region=lambda centre: 1):
    """Maps the unit square or cube by place(point). Regions have numbers only."""
    dim = len(counts)
    indices = list(itertools.product(*(range(n + 1) for n in counts)))
    tag = {index: number for number, index in enumerate(indices, 1)}
    nodes = [[*place(np.array(index) / counts), 0][:3] for index in indices]

    elements = []
    for cell in itertools.product(*map(range, counts)):
        corners = [tag[tuple(np.add(cell, c[:dim]))] for c in CORNERS[:2**dim]]
        group = region((np.array(cell) + 0.5) / counts)
        if triangles:
            elements += [(2, group, corners[:3]), (2, group, [corners[0], *corners[:1:-1]])]
        else:
            elements.append((3 if dim == 2 else 5, group, corners))
        for axis, end in itertools.product(range(dim), (0, 1)):
            if cell[axis] == end * (counts[axis] - 1):
                face = [tag[tuple(np.add(cell, np.insert(c[:dim - 1], axis, end)))]
                        for c in CORNERS[:2**(dim - 1)]]
                elements.append((1 if dim == 2 else 3, 2 * axis + end + 1, face))

    def section(name, lines):
        return "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])

    path.write_text(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        + section("PhysicalNames", [f'{dim - 1} {i + 1} "{SIDES[i]}"' for i in range(2 * dim)])
        + section("Nodes", [f"{i} {x} {y} {z}" for i, (x, y, z) in enumerate(nodes, 1)])
        + section("Elements", [f"{i} {kind} 2 {group} 1 " + " ".join(map(str, corners))
                               for i, (kind, group, corners) in enumerate(elements, 1)]))
    return path


def distorted(point):
    """Moves the inner points of the unit square or cube irregularly."""
    is_inner = np.all((point > 0) & (point < 1))
    return point + 0.07 * is_inner * np.sin(37 * np.roll(point, 1) + 23 * point + 1)


def run_gmsh(path, geometry, *options):
    """Meshes the text of a .geo file, in as many dimensions as it has."""
    script = path.with_suffix(".geo")
    script.write_text('SetFactory("OpenCASCADE");\n' + geometry + "\n")
    subprocess.run(["gmsh", "-3", script, *options, "-o", path], check=True, capture_output=True)
    return path
