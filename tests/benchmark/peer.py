"""Two cases in FEniCSx: a yardstick for speed, and a check of the numbers.

Usage: peer.py compression|coupon ELEMENT NX NY. It prints one line of JSON. There is no
stability test and no output.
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

SMOOTHING = 1e-5
COMPILER = {"cffi_extra_compile_args": ["-O3", "-march=native"]}


class Block(ABC):
    """It is clamped at both ends, and compressed along y."""
    width: float
    height: float
    has_walls: bool
    resistance: float
    gradient_coefficient: float
    tolerance: float
    """In N per mm, for the norm of the residual."""
    iterations: int

    def __init__(self, element: str, nx: int, ny: int) -> None:
        shape = mesh.CellType.triangle if element == "P1" else mesh.CellType.quadrilateral
        corners = np.array([[0, 0], [self.width, self.height]])
        self.grid = mesh.create_rectangle(MPI.COMM_SELF, corners, [nx, ny], shape)
        degree = int(element[1])
        space = fem.VectorFunctionSpace(self.grid, ("Lagrange", degree), dim=3)
        self.state, self.previous = fem.Function(space), fem.Function(space)
        self.x, self.y = space.tabulate_dof_coordinates().T[:2]

        ends = np.isclose(self.y, 0) | np.isclose(self.y, self.height)
        walls = self.has_walls & (np.isclose(self.x, 0) | np.isclose(self.x, self.width))
        self.fixed = np.flatnonzero(np.column_stack([ends | walls, ends, 0 * ends]))
        slip = self.state[2]
        F = ufl.Identity(2) + ufl.grad(ufl.as_vector([self.state[0], self.state[1]]))
        density = (self.density(F, slip)
                   + self.gradient_coefficient * ufl.dot(ufl.grad(slip), ufl.grad(slip))
                   + self.resistance * ufl.sqrt(SMOOTHING**2 + (slip - self.previous[2])**2))
        energy = density * ufl.dx(metadata={"quadrature_degree": 2 * degree})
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
        return np.outer(self.y, [0, -travel / self.height, 0]).ravel()

    def stress(self, x: Any) -> float:
        self.state.x.array[:] = x.array
        reactions = petsc.assemble_vector(self.gradient).array[1::3]
        return float(-reactions[np.isclose(self.y, self.height)].sum() / self.width)


class Compression(Block):
    """The paper's test. Plain Newton finds no bands, so they are seeded in step 26."""
    width, height, has_walls = 42.0, 75.0, True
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
    width, height, has_walls = 1.0, 2.0, False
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
        travel, step, strength = 0.0, 1e-3, 0.0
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


if __name__ == "__main__":
    case = {"compression": Compression, "coupon": Coupon}[sys.argv[1]]
    block = case(sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
    start = time.perf_counter()
    result = block.run()
    print(json.dumps({"solve_seconds": time.perf_counter() - start, "stress": result,
                      "newton_iterations": block.n_iterations}))
