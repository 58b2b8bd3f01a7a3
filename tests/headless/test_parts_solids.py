"""The kits as FreeCAD's solids: valid, clear of each other, and as heavy as the model says."""

import math

import FreeCAD
import pytest

from LinkageWorkbench.document.shapes import flat_shape, part_shape
from LinkageWorkbench.export.dxf import write_dxf_files
from LinkageWorkbench.export.names import part_stem
from LinkageWorkbench.parts import make_kit
from tests.support.buildable import BUILDABLE, chained_drag_links, stacked_by_hand
from tests.support.solid_overlap import overlaps


@pytest.mark.parametrize("process", ["laser", "print", "machined"])
@pytest.mark.parametrize("name", ["lambda_guide", "drag_link", "slider_crank", "six_bar"])
def test_no_solids_overlap_at_36_poses(name, process):
    mechanism = BUILDABLE[name]()
    kit = make_kit(mechanism, {"process": process})
    assert kit.collisions == ()
    assert overlaps(mechanism, kit, poses=36) == {}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("scotch_yoke", {"process": "print"}),
        ("drag_link", {"drive": "handle"}),
        ("twin_slider", {}),
        ("lambda_guide", {"process": "machined", "pin_type": "clevis", "drive": "handle"}),
        ("slotted_lever", {"process": "machined", "bushes": True, "drive": "keyed"}),
    ],
)
def test_other_fittings_are_valid_solids_of_the_predicted_mass_and_clear(name, options):
    mechanism = BUILDABLE[name]()
    kit = make_kit(mechanism, options)
    for part, *_ in kit.items.values():
        solid, mass = part_shape(part), part.mass
        assert solid.isValid(), part.name
        if not part.shape.cut:
            density = part.material.density * 1e-9
            assert mass.mass == pytest.approx(solid.Volume * density, rel=1e-3)
            assert math.dist(mass.centre, solid.CenterOfMass) < 0.01
            assert mass.inertia == pytest.approx(solid.MatrixOfInertia.A33 * density, rel=1e-3)
    assert overlaps(mechanism, kit, poses=12) == {}


@pytest.mark.parametrize(
    ("levels", "pair"),
    [
        ({"crank": 1, "rocker": 1, "coupler": 2}, {"link.crank", "link.rocker"}),
        ({"crank": 1, "coupler": 2, "rocker": 3}, {"link.crank", "pin.C"}),
    ],
)
def test_a_wrong_stack_is_caught_by_the_solids_and_by_the_sweep(levels, pair):
    mechanism = BUILDABLE["drag_link"]()
    kit = stacked_by_hand(mechanism, levels)
    assert frozenset(pair) in overlaps(mechanism, kit)
    assert pair in [{collision.first, collision.second} for collision in kit.collisions]


def test_parts_said_to_meet_do_so_at_the_stated_angle():
    mechanism = chained_drag_links()
    kit = make_kit(mechanism)
    assert kit.collisions
    for collision in kit.collisions:
        moves, solids = mechanism.placements([collision.turn]), []
        for part in map(kit.part, (collision.first, collision.second)):
            solids.append(part_shape(part))
            solids[-1].transformShape(FreeCAD.Matrix(*moves[part.link][0].ravel()))
        assert solids[0].common(solids[1]).Volume > 1


def test_freecad_reads_a_dxf_at_true_size(tmp_path):
    import Import

    kit = make_kit(BUILDABLE["lambda_guide"](), {"kerf": 0})
    write_dxf_files(kit, tmp_path)
    crank = kit.part("link.crank")
    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Draft").SetBool(
        "dxfUseDraftVisGroups", False
    )
    document = FreeCAD.newDocument()
    try:
        Import.readDXF(str(tmp_path / f"{part_stem(crank)}.dxf"), document.Name)
        read = [o.Shape for o in document.Objects if o.isDerivedFrom("Part::Feature")]
        drawn = sum(edge.Length for shape in read for edge in shape.Edges)
    finally:
        FreeCAD.closeDocument(document.Name)
    face = max(flat_shape(crank).Faces, key=lambda face: face.Area)
    assert drawn == pytest.approx(face.Length, abs=1e-6)
