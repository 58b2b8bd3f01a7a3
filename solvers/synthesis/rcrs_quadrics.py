"""Every solution of four quadrics in four unknowns, with a count that proves it.

The null space of their Macaulay matrix of degree five has one dimension for each solution in
projective space, and multiplying by a linear form acts on it as a matrix whose eigenvectors
are those solutions. Bézout's theorem allows 16, so 16 different ones are all there are.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from scipy.linalg import qr

from ..kinematics.spatial_closure import Array

BEZOUT = 16
FAR = 1e7
"""A solution further out than this, in the problem's own scale, is at infinity."""


@dataclass(frozen=True)
class Solutions:
    """The finite `real` solutions, and how many `finite` ones there are, complex included.

    Without `complete`, fewer than 16 different solutions were found: some coincide, or they
    form a continuum. Those listed are solutions all the same.
    """

    real: Array
    finite: int
    complete: bool


def solve_quadrics(forms: Array) -> Solutions:
    """Solve x'Qx = 0 for four symmetric 5x5 `forms` Q, where x is the four unknowns and a 1."""
    # Orthonormal combinations have the same roots, and stay apart when the forms are alike.
    _, sizes, rows = np.linalg.svd(forms.reshape(4, 25), full_matrices=False)
    independent = sizes[-1] > 1e-12 * sizes[0]
    forms = rows.reshape(4, 5, 5)
    random = np.random.default_rng(0)
    null, roots = _null_space(forms), np.empty((0, 5), complex)
    for _ in range(3):  # another pair of linear forms parts roots that the first confused
        roots = _distinct(np.concatenate([roots, _polished(forms, _eigenroots(null, random))]))
        if len(roots) >= BEZOUT:
            break
    finite = roots[np.abs(roots[:, 4]) > 1 / FAR]
    points = finite[:, :4] / finite[:, 4:]
    real = np.abs(points.imag).max(axis=1) < 1e-7 * (1 + np.abs(points).max(axis=1))
    return Solutions(points[real].real, len(finite), bool(independent and len(roots) == BEZOUT))


@cache
def _tables() -> tuple[Array, Array]:
    """Which monomial of degree five is each cubic times x_i x_j, and each quartic times x_i."""
    variables = range(5)
    quintics = {m: k for k, m in enumerate(combinations_with_replacement(variables, 5))}
    products = np.zeros((25, 35, 126))
    for row, cubic in enumerate(combinations_with_replacement(variables, 3)):
        for pair in range(25):
            products[pair, row, quintics[tuple(sorted((*cubic, *divmod(pair, 5))))]] = 1
    quartics = list(combinations_with_replacement(variables, 4))
    shifts = [[quintics[tuple(sorted((*m, i)))] for m in quartics] for i in variables]
    return products.reshape(25, -1), np.array(shifts)


def _null_space(forms: Array) -> Array:
    macaulay = (forms.reshape(4, 25) @ _tables()[0]).reshape(140, 126)
    return qr(macaulay.T, pivoting=True)[0][:, -BEZOUT:]


def _eigenroots(null: Array, random: np.random.Generator) -> Array:
    shifted = null[_tables()[1]]
    below, above = np.tensordot(random.normal(size=(2, 5)), shifted, 1)
    vectors = np.linalg.eig(np.linalg.lstsq(below, above, rcond=None)[0])[1]
    return np.einsum("mk,imk->ki", np.conj(below @ vectors), shifted @ vectors).astype(complex)


def _polished(forms: Array, roots: Array) -> Array:
    """Those of `roots` on which Newton's method converges, at unit length."""
    step: Any = 0.0
    for _ in range(12):
        roots = roots / (np.linalg.norm(roots, axis=1, keepdims=True) + 1e-300)
        half = np.einsum("qij,kj->kqi", forms, roots)
        values = np.einsum("kqi,ki->kq", half, roots)
        if np.abs(values).max() < 1e-15 and np.abs(step).max() < 1e-9:
            break
        jacobian = np.concatenate([2 * half, np.conj(roots)[:, None]], axis=1)
        step = np.einsum("kiq,kq->ki", np.linalg.pinv(jacobian, 1e-14)[..., :4], values)
        roots = roots - step
    return roots[np.abs(values).max(axis=1) < 1e-13]


def _distinct(roots: Array) -> Array:
    overlap = np.conj(roots) @ roots.T
    apart = np.linalg.norm(roots[None] - overlap[..., None] * roots[:, None], axis=-1)
    return roots[~np.tril(apart < 1e-6, -1).any(axis=1)]
