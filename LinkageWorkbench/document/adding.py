"""What a task's panel does, as one call for macros."""

from collections.abc import Mapping
from typing import Any

from solvers.checks import whole
from solvers.messages import tr

from ..tasks import task_named
from . import hooks
from .linkage import create_linkage


def add_linkage(
    document: Any,
    task: str,
    /,
    *,
    pick: int = 1,
    options: Mapping[str, Any] | None = None,
    **values: Any,
) -> Any:
    """Solve the task named by its command word, build design number `pick`, and return its object.

    `values` are the task's parameters, in millimetres and degrees; `options` are the parts'.
    """
    chosen = task_named(task)
    checked = chosen.checked(values)
    designs = hooks.run_search(lambda progress: chosen.solve(checked, progress))
    design = designs[whole(tr("The design to pick"), pick, 1, len(designs)) - 1]
    obj = create_linkage(document, design, task=chosen, values=checked, options=options)
    document.recompute()
    return obj
