"""The catalogue as a list: its names, its search, its settings and its kits."""

import json
import re
from contextlib import nullcontext, suppress

import numpy as np
import pytest

from LinkageWorkbench.cli import main
from LinkageWorkbench.parts import make_kit
from LinkageWorkbench.tasks.catalogue import parse_settings
from solvers import InputError, LinkageError, catalogue_designs
from solvers.catalogue.entries import DIMENSIONS, entries

CLASSICS = "watt evans roberts hoeken peaucellier-lipkin hart scott-russell whitworth jansen"
WITHOUT_A_CLEAR_STACK = ["chebyshev-24-walking-machine"]


def names(*name, **options):
    return [design.mechanism.name for design in catalogue_designs(*name, **options)]


def test_the_command_line_lists_them_all_with_their_sources(capsys):
    assert main(["catalogue", "--json"]) == 0
    designs = json.loads(capsys.readouterr().out)["designs"]
    found = [re.fullmatch(r"chebyshev-(\d+)(-[a-z]+)+", design["name"]) for design in designs]
    assert {int(match[1]) for match in found if match} == {*range(1, 36), 41}
    others = [design["name"] for design, match in zip(designs, found, strict=True) if not match]
    assert others == CLASSICS.split()
    for design in designs:
        assert design["source"] and design["notes"][1] in DIMENSIONS.values()
        assert design["figures"]["size"] == pytest.approx(200)


def test_the_entries_without_a_collision_free_stack():
    kits = {d.mechanism.name: make_kit(d.mechanism) for d in catalogue_designs()}
    assert [name for name, kit in kits.items() if kit.collisions] == WITHOUT_A_CLEAR_STACK


@pytest.mark.parametrize("name", ["10", "No. 10", "paradoxical", "Chebyshev 10"])
def test_a_part_of_a_name_will_do(name):
    assert names(name) == ["chebyshev-10-paradoxical", "chebyshev-10-paradoxical-reversed"]


def test_search_by_purpose():
    assert names(search="Walk") == [
        "chebyshev-22-lambda",
        "chebyshev-24-walking-machine",
        "hoeken",
        "jansen",
    ]
    assert names(search="exact line") == ["peaucellier-lipkin", "hart", "scott-russell"]


def test_size_scales_every_length():
    small, large = (catalogue_designs("14", size=size)[0] for size in (50, 400))
    assert large.mechanism.size == pytest.approx(400)
    assert large.figures.stroke == pytest.approx(8 * small.figures.stroke)


def test_all_lists_the_18_solutions_of_no_26():
    assert len(set(names("26", settings=parse_settings("solution = ALL, stroke=0.1")))) == 18


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "38"}, "the source does not determine them"),
        ({"name": "janson"}, "Did you mean jansen"),
        ({"search": "teleport"}, "Try one of: .*dwell"),
        ({"size": -1}, "size"),
        ({"settings": {"sweep": 10}}, "give its name"),
        ({"name": "hart", "settings": {"sweep": 10}}, "has no settings"),
        ({"name": "41", "settings": {"crank": 1}}, r"It has pivot \(0 – 0.24\)"),
        ({"name": "41", "settings": {"pivot": 3}}, "pivot"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        catalogue_designs(**options)


@pytest.mark.parametrize("text", ["pivot", "pivot=0,1", "pivot=x"])
def test_settings_that_make_no_sense_are_refused(text):
    with pytest.raises(InputError, match="Give settings as"):
        parse_settings(text)


@pytest.mark.parametrize("entry", [e for e in entries() if e.settings], ids=lambda e: e.name)
def test_a_slider_works_near_its_default_and_at_worst_refuses_plainly_at_its_ends(entry):
    for name, setting in entry.settings.items():
        near = setting.default + (0 if setting.whole else 0.01 * (setting.low - setting.default))
        for value in {near, setting.low, setting.high}:
            with nullcontext() if value == near else suppress(LinkageError):
                (design,) = catalogue_designs(entry.name, settings={name: value})
                assert np.isfinite(list(design.figures.values())).all(), (name, value)
