"""Compare the results of two searches."""

import numpy as np


def assert_same_designs(first, second):
    """To a nanometre: numpy 1.26 rounds complex products by where the arrays lie in memory."""
    assert [d.mechanism.name for d in first] == [d.mechanism.name for d in second]
    for one, other in zip(first, second, strict=True):
        poses = [list(design.mechanism.points.values()) for design in (one, other)]
        np.testing.assert_allclose(*poses, rtol=0, atol=1e-6)
