"""What each task stored in a released format still means the same."""

import json
from pathlib import Path

import pytest

from LinkageWorkbench.document.state import FORMAT, kit_for, parse_state
from solvers import Design, load

SAVED = Path(__file__).parents[1] / "data" / "saved"
STATES = [
    state
    for number in range(1, FORMAT + 1)
    for state in json.loads((SAVED / f"format-{number}" / "states.json").read_text("utf-8"))
]


@pytest.mark.parametrize("stored", STATES, ids=lambda stored: stored["task"])
def test_it_opens_whole_and_measures_as_it_did(stored, tmp_path):
    state = parse_state(text := json.dumps(stored))
    assert stored["values"].items() <= json.loads(state.text())["values"].items()
    assert kit_for(text).parts

    (tmp_path / "mechanism.json").write_text(json.dumps(stored["design"]))
    design = load(tmp_path / "mechanism.json")
    assert design == state.design
    now = Design.measure(design.mechanism).figures
    numbers = {k: v for k, v in design.figures.items() if isinstance(v, float) and k in now}
    assert numbers and {k: now[k] for k in numbers} == pytest.approx(numbers, rel=1e-4, abs=1e-7)
