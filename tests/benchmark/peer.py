"""Three cases in FEniCSx: a yardstick for speed, and a check of the numbers.

Usage: peer.py compression|coupon|laminate ELEMENT NX NY [NZ]. It prints one line of JSON. There
is no stability test and no output.
"""
import json
import sys
import time
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

from waviness import waviness

SMOOTHING = 1e-5
COMPILER = {"cffi_extra_compile_args": ["-O3", "-march=native"]}


class Block(ABC):
    """It is clamped at both ends, and compressed along y."""
    size: tuple[float, ...]
    has_walls: bool
    resistance: float
    gradient_coefficient: float
    tolerance: float
    """In N, or in 2D in N per mm, for the norm of the residual."""
    iterations: int
    lumps_dissipation = False

    def __init__(self, element: str, cells: list[int]) -> None:
        dim = len(self.size)
        shape = {"P2": "triangle", "Q2": "quadrilateral", "Q3": "hexahedron"}[f"{element[0]}{dim}"]
        create: Any = mesh.create_rectangle if dim == 2 else mesh.create_box
        self.grid = create(MPI.COMM_SELF, np.array([[0] * dim, self.size], dtype=float), cells,
                           getattr(mesh.CellType, shape))
        degree = int(element[1])
        space = fem.VectorFunctionSpace(self.grid, ("Lagrange", degree), dim=dim + 1)
        self.state, self.previous = fem.Function(space), fem.Function(space)
        self.points = space.tabulate_dof_coordinates()
        self.x, self.y = self.points.T[:2]
        self.width, self.height = self.size[:2]
        self.components = np.eye(dim + 1)

        ends = np.isclose(self.y, 0) | np.isclose(self.y, self.height)
        walls = self.has_walls & (np.isclose(self.x, 0) | np.isclose(self.x, self.width))
        self.fixed = np.flatnonzero(np.column_stack([ends | walls, *[ends] * (dim - 1), 0 * ends]))
        slip = self.state[dim]
        F = ufl.Identity(dim) + ufl.grad(ufl.as_vector([self.state[i] for i in range(dim)]))
        stored = (self.density(F, slip)
                  + self.gradient_coefficient * ufl.dot(ufl.grad(slip), ufl.grad(slip)))
        dissipated = self.resistance * ufl.sqrt(SMOOTHING**2 + (slip - self.previous[dim])**2)
        gauss = ufl.dx(metadata={"quadrature_degree": 2 * degree})
        lobatto = ufl.dx(metadata={"quadrature_rule": "GLL", "quadrature_degree": 2 * degree - 1})
        energy = stored * gauss + dissipated * (lobatto if self.lumps_dissipation else gauss)
        gradient = ufl.derivative(energy, self.state, ufl.TestFunction(space))
        hessian = ufl.derivative(gradient, self.state, ufl.TrialFunction(space))
        self.gradient = fem.form(gradient, jit_params=COMPILER)
        self.hessian = fem.form(hessian, jit_params=COMPILER)
        self.solver = self.newton_solver()
        self.n_iterations = 0

    @abstractmethod
    def density(self, F: Any, slip: Any) -> Any:
        """Without the terms in the slip's gradient and its change."""

    @abstractmethod
    def run(self) -> float:
        """Returns a nominal stress."""

    def residual(self, _: Any, x: Any, result: Any) -> None:
        self.state.x.array[:] = x.array_r
        result.zeroEntries()
        petsc.assemble_vector(result, self.gradient)
        result.array[self.fixed] = 0

    def jacobian(self, _: Any, x: Any, matrix: Any, _preconditioner: Any) -> None:
        self.state.x.array[:] = x.array_r
        matrix.zeroEntries()
        petsc.assemble_matrix(matrix, self.hessian)
        matrix.assemble()
        matrix.zeroRowsColumns(self.fixed.astype(PETSc.IntType))

    def newton_solver(self) -> Any:
        solver = PETSc.SNES().create(MPI.COMM_SELF)
        solver.setFunction(self.residual, petsc.create_vector(self.gradient))
        solver.setJacobian(self.jacobian, petsc.create_matrix(self.hessian))
        solver.setTolerances(atol=self.tolerance, rtol=0, stol=0, max_it=self.iterations)
        solver.getKSP().setType("preonly")
        solver.getKSP().getPC().setType("cholesky")
        solver.getKSP().getPC().setFactorSolverType("mumps")
        solver.setFromOptions()
        return solver

    def solve(self, x: Any) -> bool:
        self.solver.solve(None, x)
        self.n_iterations += self.solver.getIterationNumber()
        return bool(self.solver.getConvergedReason() > 0)

    def shortening(self, travel: float) -> Any:
        return np.outer(-travel / self.height * self.y, self.components[1]).ravel()

    def stress(self, x: Any) -> float:
        self.state.x.array[:] = x.array
        reactions = petsc.assemble_vector(self.gradient).array[1::len(self.components)]
        area = np.prod(self.size) / self.height
        return float(-reactions[np.isclose(self.y, self.height)].sum() / area)


class Compression(Block):
    """The paper's test. Plain Newton finds no bands, so they are seeded in step 26."""
    size, has_walls = (42.0, 75.0), True
    resistance, gradient_coefficient, tolerance, iterations = 1e-3, 500, 1e-6, 200

    def density(self, F: Any, slip: Any) -> Any:
        s, m = ufl.as_vector([0, 1]), ufl.as_vector([1, 0])
        Fe, J = F * (ufl.Identity(2) - slip * ufl.outer(s, m)), ufl.det(F)
        return (600 * (ufl.inner(Fe, Fe) - 2 - 2 * ufl.ln(J)) + 200 * (J - 1)**2
                + 100 * ufl.dot(Fe * m, Fe * m) + 0.02 * (2 + slip**2))

    def seed(self) -> Any:
        w, across = 8 * np.pi / self.height, 0.4 * np.sin(np.pi * self.x / self.width)
        return np.column_stack([across * np.sin(w * self.y) / w, 0 * self.x,
                                across * np.cos(w * self.y)]).ravel()

    def run(self) -> float:
        x, increment = self.state.vector.copy(), self.shortening(0.18 * 1.3125)
        for step in range(1, 77):
            self.previous.x.array[:] = x.array
            x.array[:] += increment + (self.seed() if step == 26 else 0)
            if not self.solve(x):
                raise RuntimeError(f"step {step} has not converged")
            if step != 26:
                increment = x.array - self.previous.x.array
        return self.stress(x)


class Coupon(Block):
    """Up to its strength. A step that fails or loses load is halved, down to 0.1% of the travel."""
    size: tuple[float, ...] = (1.0, 2.0)
    has_walls, first_step = False, 1e-3
    resistance, gradient_coefficient, tolerance, iterations = 60, 0.15, 1e-5, 25

    def density(self, F: Any, slip: Any) -> Any:
        x, y = ufl.SpatialCoordinate(self.grid)
        angle = np.radians(3) * ufl.exp(-((x - 0.5) / 0.3)**2 - ((y - 1) / 0.2)**2)
        layer = F * ufl.as_vector([-ufl.sin(angle), ufl.cos(angle)])
        across = F * ufl.as_vector([ufl.cos(angle), ufl.sin(angle)])
        square = ufl.dot(layer, layer)
        along = ufl.ln(square) / 2
        spacing, shear = ufl.ln(ufl.det(F)) - along, ufl.dot(layer, across) / square - slip
        return (175383.714 * along**2 + 2 * 6193.303 * along * spacing + 12663.879 * spacing**2
                + 5290 * shear**2) / 2

    def run(self) -> float:
        x, rate = self.state.vector.copy(), self.shortening(1)
        travel, step, strength = 0.0, self.first_step, 0.0
        while True:
            x.array[:] = self.previous.x.array + step * rate
            if self.solve(x) and (stress := self.stress(x)) > strength:
                rate = (x.array - self.previous.x.array) / step
                self.previous.x.array[:] = x.array
                travel, strength = travel + step, stress
            elif step > 1e-3 * travel:
                step /= 2
            else:
                return strength


class Laminate(Coupon):
    """laminate.prm. It solves by MUMPS or by GAMG, whichever is faster on its first matrix."""
    size, first_step = (1.0, 2.0, 0.5), 2e-3
    lumps_dissipation = True  # As ours does. It matters here, since failure starts in a corner.

    def __init__(self, element: str, cells: list[int]) -> None:
        super().__init__(element, cells)
        self.solver = min(self.solver, self.multigrid_solver(), key=self.seconds_for_one_solve)

    def density(self, F: Any, slip: Any) -> Any:
        angle = fem.Function(fem.FunctionSpace(self.grid, ("Lagrange", 2)))
        angle.interpolate(lambda points: np.radians(waviness(points)))
        layer = F * ufl.as_vector([-ufl.sin(angle), ufl.cos(angle), 0])
        across = F * ufl.as_vector([ufl.cos(angle), ufl.sin(angle), 0]) - slip * layer
        square = ufl.dot(layer, layer)
        k12, k13 = ufl.dot(layer, across) / square, ufl.dot(layer, F[:, 2]) / square
        third = F[:, 2] - k13 * layer
        k23 = ufl.dot(third, across) / ufl.dot(third, third)
        e1, e3 = ufl.ln(square) / 2, ufl.ln(ufl.dot(third, third)) / 2
        strains = ufl.as_vector([e1, ufl.ln(ufl.det(F)) - e1 - e3, e3])
        a, b, c, d = 1 / 171420, -0.32 / 171420, 1 / 9080, -0.52 / 9080
        moduli = ufl.as_matrix(np.linalg.inv([[a, b, b], [b, c, d], [b, d, c]]).tolist())
        return (ufl.dot(strains, moduli * strains) + 5290 * (k12**2 + k13**2)
                + 9080 / (2 * 1.52) * k23**2) / 2

    def multigrid_solver(self) -> Any:
        solver = self.newton_solver()
        solver.getKSP().setType("cg")
        solver.getKSP().setTolerances(rtol=1e-4)
        solver.getKSP().getPC().setType("gamg")
        offsets = self.points - self.points.mean(axis=0)
        motions = [np.tile(unit, len(offsets)) for unit in self.components]
        motions += [np.pad(np.cross(axis, offsets), ((0, 0), (0, 1))).ravel() for axis in np.eye(3)]
        basis = np.linalg.qr(np.transpose(motions))[0].T.copy()
        solver.getJacobian()[0].setNearNullSpace(PETSc.NullSpace().create(
            vectors=[PETSc.Vec().createWithArray(row, comm=MPI.COMM_SELF) for row in basis]))
        return solver

    def seconds_for_one_solve(self, solver: Any) -> float:
        matrix, x = solver.getJacobian()[0], self.state.vector.copy()
        self.jacobian(solver, x, matrix, matrix)
        rhs, linear = x.copy(), solver.getKSP()
        rhs.array[:] = self.shortening(1)
        rhs.array[self.fixed] = 0
        linear.setOperators(matrix)
        linear.solve(rhs, x)  # The second solve is spared the analysis of the pattern.
        self.jacobian(solver, self.previous.vector, matrix, matrix)
        start = time.perf_counter()
        linear.solve(rhs, x)
        return time.perf_counter() - start if linear.getConvergedReason() > 0 else np.inf


if __name__ == "__main__":
    cases: dict[str, type[Block]] = {"compression": Compression, "coupon": Coupon,
                                     "laminate": Laminate}
    block = cases[sys.argv[1]](sys.argv[2], [int(word) for word in sys.argv[3:]])
    start = time.perf_counter()
    result = block.run()
    print(json.dumps({"solve_seconds": time.perf_counter() - start, "stress": result,
                      "newton_iterations": block.n_iterations,
                      "preconditioner": block.solver.getKSP().getPC().getType()}))
