"""The compression test in FEniCSx: a yardstick for speed, and a check of the numbers.

Usage: peer.py ELEMENT NX NY. It prints one line of JSON. Plain Newton finds no bands, so
they are seeded in step 26. There is no stability test and no output.
"""
import json
import sys
import time
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

WIDTH, HEIGHT, SPEED, STEP, N_STEPS, SEEDED_STEP = 42.0, 75.0, 0.18, 1.3125, 76, 26
C, D, ALPHA, BETA, EPSILON, SIGMA, DELTA = 600, 200, 100, 0.02, 500, 1e-3, 1e-5
TOLERANCE = 1e-6  # N per mm, for the norm of the residual.
COMPILER = {"cffi_extra_compile_args": ["-O3", "-march=native"]}


class Compression:
    def __init__(self, element: str, nx: int, ny: int) -> None:
        shape = mesh.CellType.triangle if element == "P1" else mesh.CellType.quadrilateral
        corners = np.array([[0, 0], [WIDTH, HEIGHT]])
        grid = mesh.create_rectangle(MPI.COMM_SELF, corners, [nx, ny], shape)
        space = fem.VectorFunctionSpace(grid, ("Lagrange", 1), dim=3)
        self.state, self.previous = fem.Function(space), fem.Function(space)
        self.x, self.y = space.tabulate_dof_coordinates().T[:2]

        ends = np.isclose(self.y, 0) | np.isclose(self.y, HEIGHT)
        walls = np.isclose(self.x, 0) | np.isclose(self.x, WIDTH)
        self.fixed = np.flatnonzero(np.column_stack([ends | walls, ends, 0 * ends]))
        gradient = ufl.derivative(self.energy(), self.state, ufl.TestFunction(space))
        hessian = ufl.derivative(gradient, self.state, ufl.TrialFunction(space))
        self.gradient = fem.form(gradient, jit_params=COMPILER)
        self.hessian = fem.form(hessian, jit_params=COMPILER)

    def energy(self) -> Any:
        slip = self.state[2]
        s, m = ufl.as_vector([0, 1]), ufl.as_vector([1, 0])
        F = ufl.Identity(2) + ufl.grad(ufl.as_vector([self.state[0], self.state[1]]))
        Fe, J = F * (ufl.Identity(2) - slip * ufl.outer(s, m)), ufl.det(F)
        density = (C * (ufl.inner(Fe, Fe) - 2 - 2 * ufl.ln(J)) + D * (J - 1)**2
                   + ALPHA * ufl.dot(Fe * m, Fe * m) + BETA * (2 + slip**2)
                   + EPSILON * ufl.dot(ufl.grad(slip), ufl.grad(slip))
                   + SIGMA * ufl.sqrt(DELTA**2 + (slip - self.previous[2])**2))
        return density * ufl.dx(metadata={"quadrature_degree": 2})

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
        solver.setTolerances(atol=TOLERANCE, rtol=0, stol=0, max_it=200)
        solver.getKSP().setType("preonly")
        solver.getKSP().getPC().setType("cholesky")
        solver.getKSP().getPC().setFactorSolverType("mumps")
        return solver

    def seed(self) -> Any:
        w, across = 8 * np.pi / HEIGHT, 0.4 * np.sin(np.pi * self.x / WIDTH)
        return np.column_stack([across * np.sin(w * self.y) / w, 0 * self.x,
                                across * np.cos(w * self.y)]).ravel()

    def run(self) -> dict[str, float]:
        solver, x = self.newton_solver(), self.state.vector.copy()
        increment = np.outer(self.y, [0, -SPEED * STEP / HEIGHT, 0]).ravel()
        iterations, start = 0, time.perf_counter()
        for step in range(1, N_STEPS + 1):
            self.previous.x.array[:] = x.array
            x.array[:] += increment + (self.seed() if step == SEEDED_STEP else 0)
            solver.solve(None, x)
            if solver.getConvergedReason() <= 0:
                raise RuntimeError(f"step {step} has not converged")
            iterations += solver.getIterationNumber()
            if step != SEEDED_STEP:
                increment = x.array - self.previous.x.array
        seconds = time.perf_counter() - start

        self.state.x.array[:] = x.array
        reactions = petsc.assemble_vector(self.gradient).array[1::3]
        return {"solve_seconds": seconds, "newton_iterations": iterations,
                "unknowns": x.getSize(),
                "stress": -reactions[np.isclose(self.y, HEIGHT)].sum() / WIDTH}


if __name__ == "__main__":
    print(json.dumps(Compression(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])).run()))
