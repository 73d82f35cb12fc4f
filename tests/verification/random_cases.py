"""Seeded small cases that combine materials, resistances, rigs, programmes and solvers."""
import random
from math import radians

from harness import listed

# E1, E2, G12, nu12, nu23, the slip resistance, and the width and the height of a specimen.
MATERIALS = {"carbon": (171420, 9080, 5290, 0.32, 0.52, 60, 1, 2),
             "glass": (45000, 12000, 4500, 0.28, 0.4, 45, 2, 4),
             "wood": (12000, 800, 700, 0.35, 0.4, 6, 20, 40),
             "paper": (3000, 30, 60, 0, 0, 2, 40, 60),
             "rock": (80000, 40000, 15000, 0.2, 0.2, 150, 50, 100)}
PROGRAMMES = ["0, 0; 1, 1", "0, 0; 1, 1", "0, 0; 0.3, 0.45; 0.45, 0.1; 1, 1",
              "0, 0; 0.7, 1; 1, 0.5"]

# By their number of plies.
LAYUPS = {2: ["[0/90]", "[0/30]"], 3: ["[90/0/90]", "[45/0/-45]"], 4: ["[0/90]s", "[45/0]s"],
          5: ["[0/45/90/-45/0]"], 6: ["[±45/0]s", "[60/0/-60]s"]}


class Draw:
    """Collects the settings of one case."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.case = {"Output/Field interval": 0}
        self.seed = seed

    def chance(self, share):
        return self.random.random() < share

    def number(self, low, high):
        return float(f"{self.random.uniform(low, high):.3g}")

    def set(self, section, **entries):
        self.case.update({f"{section}/{name.replace('_', ' ')}": value
                          for name, value in entries.items()})

    def vector(self, x, y, z=0):
        return listed([x, y, z][:self.dim])

    def mesh(self):
        element = self.random.choice(["Q2", "Q2", "Q2", "Q2", "Q1", "P1"])
        self.dim = 3 if element != "P1" and self.chance(0.15) else 2
        across = 2 if self.dim == 3 else self.random.randint(3, 6)
        across *= 1 if element == "Q2" else 2
        self.case["Dimension"] = self.dim
        self.set("Mesh", Element=element, Size=self.vector(self.width, self.height, self.width / 3),
                 Subdivisions=self.vector(across, 2 * across, 1))
        self.set("Refinement", Levels=int(self.dim == 2 and across < 5 and self.chance(0.4)))

    def material(self):
        name = self.random.choice(list(MATERIALS))
        E1, E2, G12, nu12, nu23, sigma, self.width, self.height = MATERIALS[name]
        sigma, angle = sigma * self.number(0.7, 1.3), self.number(3, 7)
        friction = self.random.choice([0, 0, 0.1, 0.3, 0.5])
        self.set("Material", Law="orthotropic", E1=E1, E2=E2, G12=G12, nu12=nu12, nu23=nu23,
                 Friction_coefficient=friction,
                 Gradient_coefficient=f"{G12 * (self.height * self.number(0.006, 0.03))**2:.3g}",
                 Slip_resistance=self.random.choice([
                     f"{sigma:.3g}", f"{sigma:.3g}*(1 + {self.number(0.5, 8)}*kappa)",
                     f"{sigma:.3g}*(1.5 - 0.8*exp(-kappa/0.02))",
                     f"{sigma:.3g}*(kappa/0.01)^(1/{self.number(4, 8)})"]),
                 Misalignment=f"wave(x, y) + {angle}*exp(-((x/{self.width} - "
                 f"{self.number(0.3, 0.7)})/0.6)^2 - ((y/{self.height} - 0.53)/0.2)^2)")
        self.set("Field wave", Standard_deviation=self.number(0.1, 1), Seed=self.seed,
                 Correlation_lengths=f"{self.width / 2}, {self.height / 4}")
        # Budiansky's strength, which a patch exceeds.
        self.stress = G12 / (1 + radians(angle) * G12 / sigma) * (1 + friction)
        self.strain = self.stress / E1
        self.G12, self.sigma = G12, sigma

    def ends(self):
        """Returns whether the sides are still free to be loaded."""
        reach = self.number(2, 3.2)
        travel = f"-{reach * self.strain * self.height:.3g}*programme(t)"
        rig = self.random.choice(["clamps", "guides", "force", "platens", "platens", "roller"])
        mu = self.random.choice([0.1, 0.3, 0.5])
        if rig in ("platens", "roller") or (rig == "force" and self.chance(0.4)):
            gap = self.strain * self.height / 5 if rig == "platens" and self.chance(0.3) else 0
            self.set("Wall anvil", Touches="bottom", Point=self.vector(0, -gap),
                     Normal=self.vector(0, 1), Friction_coefficient=mu)
        else:
            self.set("Boundary bottom", Displacement_y=0)
            if rig == "guides":
                self.set("Boundary pin", Point=self.vector(0, 0), Displacement_x=0)
            else:
                self.set("Boundary bottom", Displacement_x=0)

        if rig == "force":
            self.set("Boundary top", Displacement_x=0,
                     Traction_y=f"-{0.8 * reach * self.stress:.3g}*programme(t)")
        elif rig in ("clamps", "guides"):
            self.set("Boundary top", Displacement_y=travel)
            if rig == "clamps":
                self.set("Boundary top", Displacement_x=0)
        else:
            self.set("Wall ram", Touches="top", Friction_coefficient=mu, Displacement_y=travel)
            if rig == "platens":
                self.set("Wall ram", Point=self.vector(0, self.height), Normal=self.vector(0, -1))
            else:
                radius = 10 * self.width
                self.set("Wall ram", Point=self.vector(self.width / 2, self.height + radius),
                         Radius=radius)
        if self.dim == 3:
            self.set("Boundary back", Displacement_z=0)
        return rig

    def sides(self, rig):
        kind = self.random.choice(["free", "free", "pressure", "pressure", "plates", "periodic"])
        if kind == "pressure":
            pressure = f"{self.stress * self.number(0.01, 0.06):.3g}*min(1, 10*t)"
            self.set("Boundary left", Pressure=pressure)
            self.set("Boundary right", Pressure=pressure)
        elif kind == "plates" and rig != "guides":
            mounting = {"Stiffness": f"{self.G12 * self.width**(self.dim - 2):.3g}"}
            for side, x, normal in (("left", 0, 1), ("right", self.width, -1)):
                self.set(f"Wall {side} plate", Touches=side, Point=self.vector(x, 0),
                         Normal=self.vector(normal, 0), **mounting,
                         Friction_coefficient=self.random.choice([0, 0.2]))
        elif kind == "periodic" and rig == "clamps":
            self.set("Boundary left", Periodic_with="right")

    def extras(self):
        self.set("Table programme", Points=self.random.choice(PROGRAMMES))
        extra = self.random.randrange(16)
        if extra == 0:
            self.set("Material", Viscosity=f"{self.G12 * 1e-4:.3g}")
        elif extra == 1:
            self.set("Initial state", Random_amplitude=1e-3, Random_seed=self.seed)
        elif extra == 2:
            self.set("Solver", Dissipation_smoothing=1e-7)
        elif extra == 3:
            self.set("Solver", Linear_solver="iterative")
        elif extra == 4:
            self.set("Body force", y=f"-{0.01 * self.stress / self.height:.3g}*min(1, 10*t)")
        elif extra == 5:
            self.set("Material", Hardening_coefficient=f"{self.G12 / 100:.3g}")
        elif extra == 6:
            self.set("Solver", Solution_concept="stable")

    def slip_system(self):
        """Two thirds of the blocks and a third of the rectangles slip in several directions."""
        if "Solver/Dissipation smoothing" in self.case or not self.chance(self.dim / 3 - 1 / 3):
            return
        across = int(self.case["Mesh/Subdivisions"].split(",")[0])
        system = self.random.choice(["fibres", "layers", "plies"] if self.dim == 3
                                    else ["fibres", "layers", "plies", "plies", "plies"])
        self.set("Material", Slip_system=system, **{
            "In-plane angle": f"{self.number(-5, 5)}*exp(-((y/{self.height} - 0.5)/0.2)^2)"})
        if system == "plies":
            n_plies = max(n for n in LAYUPS if across % n == 0)
            self.set("Material", Layup=self.random.choice(LAYUPS[n_plies]))
        elif self.dim == 2:
            self.set("Material", Layup="[0]")
        if self.dim == 2:
            self.case.pop("Solver/Linear solver", None)
        if self.chance(0.5):
            self.set("Mesh", Wrinkle=f"{self.height * self.number(0.002, 0.01):.3g}"
                     f"*sin(pi*y/{self.height})^4*sin(pi*x/{self.width})")

    def narrow_bands(self):
        """Lets bands be as narrow as in a real ply, where that is affordable, and adds a flaw
        that the first mesh may not see."""
        if self.dim == 2 and self.case["Mesh/Element"] == "Q2":
            length = self.height * 10**self.number(-2.6, -1.9)
            self.set("Material", Gradient_coefficient=f"{self.G12 * length**2:.3g}")
        if self.chance(0.3):
            self.case["Material/Misalignment"] += (
                f" + {self.number(4, 10)}*exp(-((x/{self.width} - {self.number(0.2, 0.8)})/0.3)^2"
                f" - ((y/{self.height} - {self.number(0.15, 0.85)})/{self.number(0.01, 0.04)})^2)")

    def criterion(self):
        """Half of the cases have a criterion, which most reach before their strength."""
        if not self.chance(0.5):
            return
        share = self.number(0.5, 1)
        self.set("Criterion damage", Index=self.random.choice([
            f"-s11/{1.3 * share * self.stress:.3g}", f"abs(s12)/{0.8 * share * self.sigma:.3g}",
            f"sqrt(s12^2 + s13^2 + s22^2)/{share * self.sigma:.3g}", f"kappa/{0.01 * share:.3g}"]),
            Averaging_length=self.width * self.random.choice(
                [0 if self.dim == 2 else 0.5, 0.25, 0.5]))


def draw_specimen(seed):
    draw = Draw(seed)
    draw.material()
    draw.mesh()
    draw.sides(draw.ends())
    draw.extras()
    draw.slip_system()
    return draw


def coarse_case(seed):
    """A case for Refinement/Accuracy, which ends at its failure."""
    draw = draw_specimen(seed)
    draw.narrow_bands()
    draw.criterion()
    draw.set("Time", Stop_at_failure="on", Steps=1)
    del draw.case["Refinement/Levels"]
    # The lower bound of `stable` is no load that a mesh converges to.
    draw.case.pop("Solver/Solution concept", None)
    return draw.case


def random_case(seed):
    draw = draw_specimen(seed)
    draw.criterion()
    return draw.case
