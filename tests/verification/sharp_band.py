"""The strength of a plate with a hole, from a sharp band with a linear law.

This program shares nothing with the solver. It meshes a quarter of the plate with bilinear cells,
in linear elasticity. The band lies on the line of symmetry beside the hole. For each length of the
band, the load follows from the condition that the stress at its tip is the crushing strength.
"""
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu


def laminate_stiffness(ply, angles):
    """A over the thickness, for the strains (xx, yy, 2 xy). The 0° direction is y."""
    E1, E2, G12, nu12 = ply
    own = np.linalg.inv([[1 / E1, -nu12 / E1, 0], [-nu12 / E1, 1 / E2, 0], [0, 0, 1 / G12]])
    total = np.zeros((3, 3))
    for angle in np.radians(angles) + np.pi / 2:
        c, s = np.cos(angle), np.sin(angle)
        turn = np.array([[c * c, s * s, c * s], [s * s, c * c, -c * s],
                         [-2 * c * s, 2 * c * s, c * c - s * s]])
        total += turn.T @ own @ turn
    return total / len(angles)


def quarter_mesh(radius, width, length, n):
    """The points, by ray and by ring. The first ray lies along x, and the last along y."""
    corner = np.arctan2(length, width)
    angles = np.concatenate([corner * np.linspace(0, 1, n)**2,
                             np.linspace(corner, np.pi / 2, n // 3)[1:]])
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    reach = 1 / (rays / [width / 2, length / 2]).max(axis=1)
    distances = radius + np.outer(reach - radius, np.linspace(0, 1, 3 * n)**2)
    return distances[..., None] * rays[:, None]


def stiffness_matrix(points, stiffness):
    index = np.arange(points[..., 0].size).reshape(points.shape[:2])
    cells = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]],
                     axis=-1).reshape(-1, 4)
    corners, signs = points.reshape(-1, 2)[cells], np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    blocks = np.zeros((len(cells), 8, 8))
    for gauss_point in signs / np.sqrt(3):
        slopes = (signs * (1 + signs * gauss_point)[:, ::-1] / 4).T
        jacobians = slopes @ corners
        gradients = np.linalg.inv(jacobians) @ slopes
        strains = np.zeros((len(cells), 3, 8))
        strains[:, 0, 0::2] = strains[:, 2, 1::2] = gradients[:, 0]
        strains[:, 1, 1::2] = strains[:, 2, 0::2] = gradients[:, 1]
        blocks += (np.linalg.det(jacobians)[:, None, None]
                   * strains.swapaxes(1, 2) @ stiffness @ strains)
    unknowns = (2 * cells[..., None] + [0, 1]).reshape(-1, 8)
    return sparse.csc_matrix((blocks.ravel(), (np.repeat(unknowns, 8, axis=1).ravel(),
                                               np.tile(unknowns, 8).ravel())))


def ligament_forces(points, stiffness):
    """The forces along y on the first ray, for a unit lift of each of its nodes and of the top."""
    matrix = stiffness_matrix(points, stiffness)
    index = np.arange(points[..., 0].size).reshape(points.shape[:2])
    ligament = 2 * index[0] + 1
    top = 2 * index[np.isclose(points[..., 1], points[..., 1].max())] + 1
    free = np.setdiff1d(np.arange(matrix.shape[0]), [*ligament, *top, *(2 * index[-1])])
    motions = np.zeros((matrix.shape[0], len(ligament) + 1))
    motions[ligament, np.arange(len(ligament))] = motions[top, -1] = 1
    motions[free] = -splu(matrix[free][:, free]).solve((matrix @ motions)[free])
    return (matrix @ motions)[ligament]


def notched_strength(ply, angles, strength, ply_energy, diameter, width, length, n=60):
    """Returns the highest gross stress, and the length of the band under it."""
    points = quarter_mesh(diameter / 2, width, length, n)
    forces = ligament_forces(points, laminate_stiffness(ply, angles))
    x = points[0, :, 0]
    shares = np.diff([x[0], *(x[1:] + x[:-1]) / 2, x[-1]])
    critical_overlap = 2 * ply_energy * np.abs(np.cos(np.radians(angles))).mean() / strength

    curve = []
    for tip in range(1, 2 * n):
        # The unknowns are the lifts v of the band's nodes and of the top. The overlap is −2 v.
        system = forces[:tip + 1, [*range(tip), -1]]
        carries = np.ones(tip + 1, dtype=bool)
        for _ in range(tip + 1):
            initial = strength * shares[:tip + 1] * carries
            softening = np.diag([*(2 * initial[:tip] / critical_overlap), 0])
            lifts = np.linalg.solve(system - softening, initial)
            if np.all(carries[:tip] == (is_short := -2 * lifts[:tip] < critical_overlap)):
                break
            carries[:tip] = is_short
        curve.append(((forces[:, [*range(tip), -1]] @ lifts).sum() / (width / 2), x[tip] - x[0]))
        if curve[-1][0] < 0.98 * max(curve)[0]:
            break
    return max(curve)
