"""Small cases whose first mesh misleads, each in another way.

The converged stresses come from uniform meshes that are far finer, and are good to 0.5%.
"""
import numpy as np

from laminate import CONSTANTS, MATERIAL
from meshes import run_gmsh

RAMBERG_OSGOOD = {"Material/Slip resistance": "(5290*kappa/4.06e-9)^(1/5.4)"}
ELASTIC = {**MATERIAL, "Material/Slip": "off", "Time/Steps": 1, "Output/Field interval": 0}


def clamped(size, cells, travel):
    return {**MATERIAL, "Mesh/Size": size, "Mesh/Subdivisions": cells,
            "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
            "Boundary top/Displacement x": 0, "Boundary top/Displacement y": f"-{travel}*t",
            "Time/Stop at failure": "on", "Time/Steps": 1, "Output/Field interval": 0}


# On this mesh the criterion comes first, at 635. The plies kink long before.
HIDDEN_BAND, HIDDEN_BAND_STRESS = {
    **clamped("1, 2", "4, 4", 0.04), "Material/Layup": "[45/0/0/-45]",
    "Mesh/Wrinkle": "if(abs(y - 1) < 0.6, 0.04*cos(pi*(y - 1)/1.2)^2*sin(pi*x), 0)",
    "Criterion crush/Index": "-s11/1150", "Criterion crush/Averaging length": 0.5}, 457

# The wrinkle lies between all nodes and quadrature points. Without it the strength is 1,476.
HIDDEN_WRINKLE, HIDDEN_WRINKLE_STRESS = {
    **clamped("1, 4", "2, 8", 0.05), **RAMBERG_OSGOOD,
    "Mesh/Wrinkle": "if(abs(y - 1.17) < 0.06, 0.008*cos(pi*(y - 1.17)/0.12)^2*sin(pi*x), 0)",
    "Material/Misalignment": "2*exp(-((y - 2.8)/0.5)^2)"}, 932

# The flaw fills a few of 4,608 cells.
SMALL_FLAW, SMALL_FLAW_STRESS = {
    **clamped("6, 12", "48, 96", 0.15), "Boundary bottom/Displacement x": "",
    "Boundary top/Displacement x": "", "Boundary pin/Point": "0, 0",
    "Boundary pin/Displacement x": 0, "Boundary guide/Point": "0, 12",
    "Boundary guide/Displacement x": 0,
    "Material/Misalignment": "4*exp(-((x - 3)/0.3)^2 - ((y - 6)/0.2)^2)"}, 1339

# The cells are ten times as long as a band, but the whole thickness gives way before one forms.
LONG_WAVE, LONG_WAVE_STRESS = {
    **clamped("5.1, 14.5", "10, 40", 0.3625), **RAMBERG_OSGOOD,
    "Mesh/Wrinkle": "0.29*(1 - cos(2*pi*y/14.5))"}, 517.7

# On this mesh the criterion is first reached between two plies, and not in the clamp's corner.
CORNER = {
    **clamped("2, 4", "6, 10", 0.2), "Material/Layup": "[0/90/0]", "Material/E1": 45000,
    "Material/E2": 12000, "Material/G12": 4500, "Material/nu12": 0.28, "Material/nu23": 0.4,
    "Material/Gradient coefficient": 5.85, "Material/Slip resistance": "65*(kappa/0.01)^(1/4)",
    "Mesh/Wrinkle": "if(abs(y/4 - 0.47) < 0.3, 0.0534*cos(pi*(y/4 - 0.47)/0.6)^2, 0)",
    "Criterion crack/Index": "sqrt((s12^2 + s13^2 + s23^2)/58.7^2 + (s33/130)^2)"}

# The stress is linear across the strip, and 100 t at its face. Q2 represents it exactly.
PURE_BENDING = {
    **ELASTIC, "Mesh/Size": "2, 4", "Mesh/Subdivisions": "2, 2",
    "Boundary bottom/Displacement y": 0, "Boundary pin/Point": "1, 0",
    "Boundary pin/Displacement x": 0, "Boundary top/Traction y": "100*t*(x - 1)",
    "Criterion tension/Index": "s11/80"}

# One weak ply of 32 snaps near 1,215, and the rest carries more than twice that.
TINY_SNAP = {
    **clamped("8, 2", "32, 10", 0.035), "Material/Layup": "[0/90_3/0_28]",
    "Material/Slip resistance": "if(x < 0.25, 25 + 200*kappa, 300)",
    "Material/Misalignment": "4*exp(-((y - 1)/0.2)^2)*(x < 1)", "Refinement/Levels": 2}


def hole(folder):
    """A quarter of a wide plate, pulled along its fibres by 2 t. Returns the case, and the time
    at which Lekhnitskii's stress at the hole reaches the criterion."""
    geometry = ("Rectangle(1) = {0, 0, 0, 100, 100}; Disk(2) = {0, 0, 0, 1};"
                "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }"
                "MeshSize{Point{:}} = 50; Mesh.ElementOrder = 2;"
                "MeshSize{Point In BoundingBox{-1, -1, -1, 2, 2, 1}} = 0.3;")
    case = {**ELASTIC, "Mesh/File": run_gmsh(folder / "hole.msh", geometry),
            "Boundary left/Displacement x": 0, "Boundary bottom/Displacement y": 0,
            "Boundary top/Traction y": "2*t", "Criterion fibres/Index": "s11/10"}
    # The compliances of plane strain.
    E1, E2, G12, nu12, nu23 = CONSTANTS.values()
    along, across = (1 - nu12**2 * E2 / E1) / E1, (1 - nu23**2) / E2
    coupling = -nu12 * (1 + nu23) / E1
    concentration = 1 + np.sqrt(2 * np.sqrt(across / along) + (2 * coupling + 1 / G12) / along)
    return case, 10 / (2 * concentration)
