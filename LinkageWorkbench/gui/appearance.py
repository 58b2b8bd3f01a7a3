"""View providers, colours and visibility for what a linkage builds."""

from contextlib import suppress
from typing import Any

import FreeCAD
import JointObject

from solvers.errors import LinkageError

from ..document.drawings import dress_drawings
from ..document.linkage import design_of, kit_of
from ..document.members import members_of
from ..document.simulation import native_module
from ..parts.kit import Part
from .theme import GREEN, PALE, RED, TARGET, link_colours, rgb
from .view_provider import LinkageView

_HARDWARE = "#c4c9cf"
_CURVES = {"path": (GREEN, 2), "stretch": (RED, 5), "targets": (TARGET, 1)}


def dress(obj: Any, fresh: list[Any]) -> None:
    if not isinstance(obj.ViewObject.Proxy, LinkageView):
        obj.ViewObject.Proxy = LinkageView()
        obj.ViewObject.Visibility = True
        dress_drawings(obj)
    looks: dict[str, Any] = {}
    with suppress(LinkageError):  # a newer format still gets its joints and visibility
        by_link = link_colours(design_of(obj).mechanism)
        looks = {part.name: _look(part, by_link) for part in (kit_of(obj).parts if fresh else ())}
    for member in fresh:
        kind, _, name = member.LinkageRole.partition(":")
        if kind == "part" and name in looks:
            member.ViewObject.ShapeAppearance = [looks[name]]
        _dress_member(member, kind)
    for role, body in members_of(obj).items():
        if role.startswith("body:"):
            _colour_like_its_parts(body)


def _look(part: Part, by_link: dict[str, str]) -> Any:
    colour = by_link[part.link] if part.kind in ("frame", "link", "block") else _HARDWARE
    hides_links = part.kind == "frame" and bool(part.layer)  # a front plate
    return FreeCAD.Material(
        DiffuseColor=rgb(colour), SpecularColor=(0.1, 0.1, 0.1), Transparency=0.7 * hides_links
    )


def _colour_like_its_parts(body: Any) -> None:
    """FreeCAD's compound does not do this itself."""
    looks = []
    for part in body.Links:
        looks += [part.ViewObject.ShapeAppearance[0]] * part.Shape.countElement("Face")
    shown = body.ViewObject.ShapeAppearance
    if looks and [look.DiffuseColor for look in looks] != [look.DiffuseColor for look in shown]:
        body.ViewObject.ShapeAppearance = looks


def _dress_member(member: Any, kind: str) -> None:
    view = member.ViewObject
    if kind in ("joint", "grounded", "simulation", "motion"):
        if view.Proxy is None:
            _native_provider(kind)(view)
    elif kind == "body":
        view.LineWidth = view.PointSize = 1
    elif kind == "profile":
        view.PointSize = 1
    elif kind in _CURVES:
        colour, view.LineWidth = _CURVES[kind]
        view.LineColor = view.PointColor = rgb(colour)
        view.PointSize = 6 if kind == "targets" else 1
        view.ShapeColor, view.Transparency, view.Lighting = rgb(PALE), 50, "Two side"
    if kind != "parts":  # showing a group would show all that is in it
        view.Visibility = kind not in ("part", "body", "joint", "joints", "grounded")


def _native_provider(kind: str) -> Any:
    if kind in ("joint", "grounded"):
        grounded = kind == "grounded"
        return JointObject.ViewProviderGroundedJoint if grounded else JointObject.ViewProviderJoint
    return getattr(native_module(), f"ViewProvider{kind.capitalize()}")
