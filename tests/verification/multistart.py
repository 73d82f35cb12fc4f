"""A second, minimal program: the lowest of many local minima of the compression test.

It shares no code with the solver. It has Q1 elements, p = r = q = 2 and no dissipation.
"""
import itertools

import numpy as np
import sympy
from scipy import sparse
from scipy.sparse.linalg import splu


def point_functions(C, D, alpha, beta, epsilon):
    """ψ, its gradient and its Hessian, of ∇u_x, ∇u_y, ∇γ and γ."""
    z = sympy.symbols("z:7")
    F = sympy.eye(2) + sympy.Matrix(2, 2, z[:4])
    Fe, J = F * sympy.Matrix([[1, 0], [-z[6], 1]]), F.det()
    psi = (C * (sum(e**2 for e in Fe) - 2 - 2 * sympy.log(J)) + D * (J - 1)**2
           + alpha * sum(e**2 for e in Fe[:, 0]) + beta * (2 + z[6]**2)
           + epsilon * (z[4]**2 + z[5]**2))
    functions = [sympy.lambdify(z, list(terms), cse=True) for terms in
                 ([psi], [psi.diff(a) for a in z], sympy.hessian(psi, z))]
    return [lambda at, f=f: np.stack(np.broadcast_arrays(*f(*at)), axis=-1) for f in functions]


class Block:
    def __init__(self, size, cells, constants):
        self.size, (nx, ny) = size, cells
        self.density, self.stress, self.tangent = point_functions(*constants)
        i, j = np.divmod(np.arange((nx + 1) * (ny + 1)), ny + 1)
        self.x, self.y = i * size[0] / nx, j * size[1] / ny
        ends = (j == 0) | (j == ny)
        self.free = ~np.column_stack([ends | (i == 0) | (i == nx), ends, 0 * ends > 0]).ravel()
        nodes = np.flatnonzero((i < nx) & (j < ny))[:, None] + [0, 1, ny + 1, ny + 2]
        self.dofs = (3 * nodes[:, :, None] + range(3)).reshape(-1, 12)

        self.weight = size[0] * size[1] / (4 * nx * ny)
        self.B = np.zeros((4, 7, 4, 3))
        signs = list(itertools.product((-1, 1), repeat=2))
        for (q, point), (a, (sx, sy)) in itertools.product(enumerate(signs), enumerate(signs)):
            fx, fy = (1 + np.multiply(point, (sx, sy)) / 3**0.5) / 2
            self.B[q, 6, a, 2] = fx * fy
            for c in range(3):
                self.B[q, 2 * c:2 * c + 2, a, c] = sx * fy * nx / size[0], fx * sy * ny / size[1]
        self.B = self.B.reshape(4, 7, 12)

    def arguments(self, state):
        return np.einsum("qia,ca->icq", self.B, state[self.dofs])

    def energy(self, state):
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(self.weight * self.density(self.arguments(state)).sum(), nan=1e99)

    def linearize(self, state):
        at = self.arguments(state)
        gradient = np.bincount(self.dofs.ravel(),
                               np.einsum("cqi,qia->ca", self.stress(at), self.B).ravel())
        local = (self.B.transpose(0, 2, 1) @ self.tangent(at).reshape(-1, 4, 7, 7) @ self.B).sum(1)
        hessian = sparse.csc_matrix(
            (local.ravel(), (self.dofs.repeat(12, 1).ravel(), np.tile(self.dofs, 12).ravel())))
        return self.weight * gradient[self.free], self.weight * hessian[self.free][:, self.free]

    def minimise(self, state):
        """Levenberg and Marquardt's method."""
        damping, value = 1e-2, self.energy(state)
        for _ in range(300):
            gradient, hessian = self.linearize(state)
            if np.linalg.norm(gradient) < 1e-3:
                break
            matrix = hessian + sparse.diags(damping * hessian.diagonal())
            trial = state.copy()
            trial[self.free] -= splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A",
                                     diag_pivot_thresh=0).solve(gradient)
            if (lower := self.energy(trial)) < value:
                state, value, damping = trial, lower, damping / 5
            else:
                damping *= 10
        return value

    def branch_energy(self, shortening, boundaries):
        w, across = np.pi * boundaries / self.size[1], 0.4 * np.sin(np.pi * self.x / self.size[0])
        return self.minimise(np.column_stack([
            across * np.sin(w * self.y) / w, -shortening * self.y / self.size[1],
            across * np.cos(w * self.y)]).ravel())

    def lowest_energy(self, shortening, boundaries):
        return min(self.branch_energy(shortening, n) for n in boundaries)


if __name__ == "__main__":
    # The final stress of the compression test with 8 boundaries, as dE/du, on three meshes.
    stresses = []
    for level in (1, 2, 4):
        block = Block((42, 75), (34 * level, 61 * level), (600, 200, 100, 0.02, 500))
        below, above = (block.branch_energy(17.955 + change, 8) for change in (-0.05, 0.05))
        stresses.append((above - below) / 0.1 / 42)
    print(stresses, "limit", (4 * stresses[2] - stresses[1]) / 3)
