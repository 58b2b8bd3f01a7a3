"""Values that no careful user would give. LINKAGE_ROUNDS=20 tries twenty times as many."""

import functools
import math
import os

ROUNDS = int(os.environ.get("LINKAGE_ROUNDS", "1"))
NESTED = functools.reduce(lambda inner, _: [inner], range(3000), [])
EXTREME = [1e-6, 1e-3, 0.5, 1, 89, 359.9, 360, 1e4, 1e7, -1, -1e7, 0]
ODD = [
    *EXTREME,
    *(1e308, -1e308, 5e-324, 10**400, math.nan, math.inf, -math.inf),
    *(None, True, "", "12", "x" * 10_000, "\0", "__import__('os')", 1j),
    *([], {}, [[]], [None], [1, 2], [[1, 2]], [["a", "b"]] * 5, {"a": 1}, NESTED),
    *([[0, 0]] * 6, [[0, 0, 0]] * 5, [[math.nan, 1]] * 6, [[1e300, k] for k in range(6)]),
    [[k, 2 * k] for k in range(6)],
    [[1, 2], [3], [4, 5, 6]],
]
