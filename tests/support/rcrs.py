"""The RCRS examples, and the loop's equations written again as the paper has them."""

import json
from functools import cache
from pathlib import Path

import numpy as np

import solvers
from LinkageWorkbench.tasks import task_named

REFERENCE = json.loads((Path(__file__).parents[1] / "data" / "rcrs.json").read_text("utf-8"))
DEMO = dict(task_named("rcrs").example)
"""The demo at 50 times the reference's size."""


def _degrees(dms):
    return np.dot(dms, (1, 1 / 60, 1 / 3600))


def paper(scale=1.0, sphere_point=False):
    """The paper's inputs as arguments of `rcrs`."""
    given = REFERENCE["paper"]["inputs"]
    values = {
        "normals": np.column_stack([_degrees(given[f"{a}_n_dms"]) for a in ("alpha", "beta")]),
        "h": scale * given["h"],
        "b": scale * given["b"],
        "beta": _degrees(given["beta_dms"]),
        "phi": _degrees(given["phi_dms"]),
    }
    return values | {"radii": [scale * r for r in given["radii"]]} if sphere_point else values


@cache
def demo():
    return solvers.rcrs(**DEMO, crank_root="minus")[0]


def directions(theta, psi, beta, phi):
    """e, u, m, n and v; radians."""
    e = np.array([np.cos(theta), 0, -np.sin(theta)])
    u = np.array([np.sin(beta) * np.sin(theta), np.cos(beta), np.sin(beta) * np.cos(theta)])
    m = e * np.cos(psi) + np.cross(u, e) * np.sin(psi)
    n = np.cross(m, u)
    return e, u, m, n, u * np.cos(phi) + n * np.sin(phi)


def facing(mechanism, turns):
    """The normal of the plane through the rod and C, up to its sign, from the points alone."""
    e, f, c = (mechanism.positions(point, turns) for point in "EFC")
    normals = np.cross(f - e, c - e)
    return normals / np.linalg.norm(normals, axis=1, keepdims=True)


def direction_error(mechanism, normals):
    """The sine of the worst angle between a wanted plane and the coupler's at its mark."""
    wanted = np.array(normals) / np.linalg.norm(normals, axis=1, keepdims=True)
    return np.linalg.norm(np.cross(facing(mechanism, mechanism.driver.marks), wanted), axis=1).max()


def swept_normals(random):
    """Five directions along a random curved sweep, a little out of line."""
    times = np.linspace(-1, 1, 5)[:, None] + 0.08 * random.normal(size=(5, 1))
    middle, speed, bend = random.normal(size=(3, 3))
    sweep = middle / np.linalg.norm(middle) + 0.5 * times * speed + 0.3 * times**2 * bend
    return sweep + 0.03 * random.normal(size=(5, 3))
