"""The exact buckling load of a compressed neo-Hookean strip, after Biot (1965).

The strip has the thickness 1, and in plane strain the energy
W = μ/2 (|F|² − 2 − 2 ln J) + λ/2 (J − 1)². Its buckling mode is a sine along it. Legendre
polynomials across it give the mode to round-off.
"""
import numpy as np
from numpy.polynomial import legendre
from scipy.optimize import brentq

DEGREE = 6


def lowest_stiffness(mu, lame, stretches, wavenumber):
    """The sign of the second variation for u = U(y) cos kx and v = V(y) sin kx."""
    along, across = stretches
    J = along * across
    points, weights = legendre.leggauss(DEGREE + 1)
    values = legendre.legvander(points, DEGREE)
    slopes = 2 * legendre.legval(points, legendre.legder(np.eye(DEGREE + 1))).T
    zeros = np.zeros_like(values)
    u_x, u_y = np.hstack([-wavenumber * values, zeros]), np.hstack([slopes, zeros])
    v_x, v_y = np.hstack([zeros, wavenumber * values]), np.hstack([zeros, slopes])

    def integral(a, b):
        return (a.T * weights) @ b

    a, b = u_x / along, v_y / across
    hessian = (mu * sum(integral(each, each) for each in (u_x, u_y, v_x, v_y))
               + (mu - lame * (J - 1) * J) * (integral(a, a) + integral(b, b)
                                              + (integral(u_y, v_x) + integral(v_x, u_y)) / J)
               + lame * (2 * J - 1) * J * integral(a + b, a + b))
    return np.linalg.eigvalsh(hessian / mu)[0]


def buckling_load(mu, lame, half_wavelength):
    def stress(stretch, other):
        return mu * (stretch - 1 / stretch) + lame * (stretch * other - 1) * other

    def stretches(strain):
        return 1 - strain, brentq(stress, 0.5, 2, args=(1 - strain,), xtol=1e-15)

    wavenumber = np.pi / half_wavelength
    strain = brentq(lambda strain: lowest_stiffness(mu, lame, stretches(strain), wavenumber),
                    0, wavenumber**2 / 6)
    return -stress(*stretches(strain))
