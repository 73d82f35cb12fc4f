"""The closed forms of doc/verification.md, for the default constants."""
import numpy as np

from meshes import SIDES

C, D, ALPHA, BETA, EPSILON = 600, 200, 100, 0.02, 500
K = C + ALPHA


def unkinked_stress(stretch, p=2):
    return -(C * (p * stretch * (1 + stretch**2)**(p / 2 - 1) - 2 / stretch)
             + 2 * D * (stretch - 1))


def homogeneous_slip(F, s, m, old, resistance, beta=BETA, damping=0):
    """The slip after one step to the deformation gradient F. `damping` is η / Δt."""
    Fs, Fm = F @ s, F @ m
    tau = 2 * K * (Fm @ Fs - old * Fs @ Fs) - 2 * beta * old
    excess = np.sign(tau) * max(abs(tau) - resistance, 0)
    return old + excess / (2 * (K * Fs @ Fs + beta) + damping)


def energy_density(F, s, m, slip, beta=BETA, p=2, r=2):
    dim, J = len(s), np.linalg.det(F)
    Fe = F - slip * np.outer(F @ s, m)
    return (C * (np.sum(Fe**2)**(p / 2) - dim**(p / 2) - 2 * np.log(J)) + D * (J - 1)**2
            + ALPHA * np.sum((Fe @ m)**2) + beta * (dim + slip**2)**(r / 2))


def affine_supports(gradient, load="t", sides=SIDES):
    """Prescribes u = load · gradient · x on the sides."""
    axes = "xyz"[:len(gradient)]
    return {f"Boundary {side}/Displacement {axis}":
            f"({load})*(" + " + ".join(f"({g})*{x}" for g, x in zip(row, axes)) + ")"
            for side in sides[:2 * len(axes)] for axis, row in zip(axes, gradient)}
