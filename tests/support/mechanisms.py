"""Small mechanisms that between them hold every kind of group."""

import cmath

from solvers import Driver, Mechanism, Slide, four_bar


def planar(points, links, driver="crank", **fields):
    links = {name: list(held) for name, held in links.items()}
    driver = Driver(driver) if isinstance(driver, str) else driver
    return Mechanism.planar(points, links=links, driver=driver, **fields)


def crank_rocker():
    return four_bar(ground=100, crank=30, coupler=90, rocker=70, angle=50, tracer=(45, 36))


def slider_crank(offset=0.0, crank=30.0, rod=80.0):
    reach = (rod**2 - (crank - offset) ** 2) ** 0.5
    return planar(
        {"O": 0, "A": crank * 1j, "B": reach + offset * 1j},
        {"ground": "O", "crank": "OA", "rod": "AB", "block": "B"},
        slides=(Slide("block", "ground", (1, 0)),),
        output="block",
        tracer="B",
        name="Slider-crank",
    )


def slotted_lever():
    return planar(
        {"O": 0, "A": 30, "C": -80j, "T": 55 + 60j},
        {"ground": "OC", "crank": "OA", "block": "A", "lever": "CT"},
        slides=(Slide("block", "lever", (20, 80)),),
        output="lever",
        tracer="T",
    )


def scotch_yoke():
    return planar(
        {"O": 0, "A": 30, "Y": 90},
        {"ground": "O", "crank": "OA", "block": "A", "yoke": "Y"},
        slides=(Slide("block", "yoke", (0, 1)), Slide("yoke", "ground", (1, 0))),
        output="yoke",
    )


def tangent_slide():
    return planar(
        {"O": 0, "A": 40j},
        {"ground": "O", "crank": "O", "block": "A", "shoe": "A"},
        Driver("crank", (-50, 50)),
        slides=(Slide("block", "crank", (0, 1)), Slide("shoe", "ground", (1, 0))),
        output="shoe",
    )


def triad():
    """A ternary link on three binary ones: no dyad can be split off."""
    points = {"O": 0, "A": 12j, "P": 70 + 30j, "Q": 110 + 60j, "R": 120 + 20j}
    points |= {"C": 90 + 130j, "D": 150 - 60j}
    links = {"ground": "OCD", "crank": "OA", "rod": "AP", "plate": "PQR", "up": "CQ", "down": "DR"}
    return planar(points, links, tracer="P")


def parallelogram(third_crank=False):
    arm = cmath.rect(30, 1.0)
    points = {"O": 0, "A": arm, "C": 100, "B": 100 + arm}
    links = {"ground": "OC", "crank": "OA", "coupler": "AB", "rocker": "CB"}
    if third_crank:
        points |= {"E": 50 + 60j, "F": 50 + 60j + arm}
        links |= {"ground": "OCE", "coupler": "ABF", "idler": "EF"}
    return planar(points, links, output="rocker")
