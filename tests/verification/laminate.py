"""The laminate IM7/8552, and states of it that are uniform in space."""
from pathlib import Path

import numpy as np


COUPON = Path(__file__).with_name("coupon.prm")
CONSTANTS = {"E1": 171420, "E2": 9080, "G12": 5290, "nu12": 0.32, "nu23": 0.52}
MATERIAL = {"Material/Law": "orthotropic", "Material/Slip resistance": 60,
            "Material/Gradient coefficient": 0.15,
            **{f"Material/{name}": value for name, value in CONSTANTS.items()}}
# A column that is periodic across the load, and whose top may move sideways. It is too
# small for the slip to vary in.
COLUMN = {**MATERIAL, "Mesh/Size": "0.001, 0.001", "Mesh/Subdivisions": "1, 1",
          "Material/Gradient coefficient": 1, "Boundary left/Periodic with": "right",
          "Boundary bottom/Displacement x": 0, "Boundary bottom/Displacement y": 0,
          "Boundary top/Displacement y": "-3e-5*t", "Output/Field interval": 0}


def normal_stiffness(E1, E2, nu12, nu23, E3=None, nu13=None, **_):
    E3, nu13 = E3 or E2, nu13 or nu12
    return np.linalg.inv([[1 / E1, -nu12 / E1, -nu13 / E1], [-nu12 / E1, 1 / E2, -nu23 / E2],
                          [-nu13 / E1, -nu23 / E2, 1 / E3]])


def strains(F, s, m, slip):
    """The stretches of the layers and of their spacing, and the elastic shear."""
    a = np.linalg.norm(F @ s)
    return a, np.linalg.det(F) / a, (F @ s) @ (F @ m) / a**2 - slip
