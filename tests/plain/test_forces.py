from dataclasses import replace

import numpy as np
import pytest

from solvers import Driver, InputError, analyse, catalogue_designs
from tests.support import buildable
from tests.support import mechanisms as samples

GRAVITY = (1.5, -9.8)
MECHANISMS = [
    samples.crank_rocker,
    lambda: samples.slider_crank(offset=12),
    samples.slotted_lever,
    lambda: replace(samples.scotch_yoke(), tracer="A"),
    lambda: replace(samples.triad(), output="up", driver=Driver("crank", (-35, 0))),
    lambda: replace(samples.parallelogram(third_crank=True), tracer="F"),
    lambda: replace(buildable.six_bar(), tracer="M"),
    lambda: replace(samples.crank_rocker(), driver=Driver("coupler", (-5, 5))),
]


def loaded(mechanism):
    """A report with every kind of load at once, and the masses in it."""
    random = np.random.default_rng(7)
    masses = {
        link: (random.uniform(0.1, 2), tuple(random.uniform(-50, 80, 2)), random.uniform(50, 2000))
        for link in mechanism.links
    }
    options = {"load": 25, "load_angle": 200, "output_load": 3, "output_steady": True}
    return analyse(
        mechanism, speed=240, gravity=GRAVITY, masses=masses, steps=72, **options
    ), masses


def derivative(function, turns, step=0.02):
    a, b, c, d = (function(turns + k * step) for k in (-2, -1, 1, 2))
    return (a - 8 * b + 8 * c - d) / (12 * np.radians(step))


@pytest.mark.parametrize("make", [*MECHANISMS, lambda: catalogue_designs("10")[0].mechanism])
def test_torque_agrees_with_virtual_work_from_positions_alone(make):
    mechanism = make()
    report, masses = loaded(mechanism)
    rate = 240 * np.pi / 30

    def place(link, centre, turns):
        return mechanism.placements(turns)[link][:, :2] @ (*centre, 0, 1) / 1000

    def facing(link, turns):
        return mechanism.placements(turns)[link][:, :2, 0]

    def energy(turns):
        total = 0
        for link, (mass, centre, inertia) in masses.items():
            speed = rate * derivative(lambda t, k=link, c=centre: place(k, c, t), turns)
            spin = rate * derivative(lambda t, k=link: facing(k, t), turns)
            total += mass * (speed**2).sum(axis=1) / 2 + inertia * 1e-6 * (spin**2).sum(axis=1) / 2
            total -= mass * place(link, centre, turns) @ GRAVITY
        load = 25 * np.array([np.cos(np.radians(200)), np.sin(np.radians(200))])
        total -= mechanism.positions(mechanism.tracer, turns) @ load / 1000
        output = mechanism.motion(turns).output()
        slides = any(s.link == mechanism.output and s.on == "ground" for s in mechanism.slides)
        return total - 3 * (output / 1000 if slides else np.radians(output))

    expected = derivative(energy, report.turns)
    assert np.abs(report.forces.torque - expected).max() < 1e-6 * np.abs(expected).max()


@pytest.mark.parametrize("make", MECHANISMS)
def test_every_link_obeys_newton_and_euler(make):
    mechanism = make()
    report, masses = loaded(mechanism)
    found, motion, rate = report.forces, mechanism.motion(report.turns), 240 * np.pi / 30
    load, tracer = 25 * np.exp(1j * np.radians(200)), mechanism.tracer
    for link in mechanism.links.keys() - {"ground"}:
        mass, centre, inertia = masses[link]
        forces = [(motion.point(p), on[link]) for p, on in found.pins.items() if link in on]
        moment = found.torque * (link == mechanism.driver.link)
        if mechanism.holders[tracer] == (link,):
            forces.append((motion.point(tracer), load))
        pushed = False
        for slide, (side, tipping) in zip(mechanism.slides, found.slides.values(), strict=True):
            sign = (link == slide.link) - (link == slide.on)
            along = motion.rotation(slide.on) * complex(*slide.direction)
            at = motion.point(mechanism.links[slide.link][0])
            forces.append((at, sign * side * 1j * along / abs(along)))
            moment = moment + sign * tipping
            if link == slide.link == mechanism.output and slide.on == "ground":
                forces.append((at, 3 * along))
                pushed = True
        moment = moment + 3 * (link == mechanism.output and not pushed)
        middle = motion.carry(link, complex(*centre))
        moment = moment + sum((np.conj(at - middle) * f).imag for at, f in forces) / 1000
        force = sum(f for _, f in forces) + mass * complex(*GRAVITY)
        acceleration = rate**2 * motion.carry(link, complex(*centre), 2) / 1000
        assert force == pytest.approx(mass * acceleration, abs=1e-4)
        assert moment == pytest.approx(inertia * 1e-6 * rate**2 * motion.angle(link, 2), abs=1e-5)
    for point, on in found.pins.items():
        assert sum(on.values()) == pytest.approx(load * (point == tracer), abs=1e-9)


def test_a_slider_crank_follows_the_textbook():
    r, l, push, mass, w = 0.030, 0.080, 500.0, 0.4, 1500 * np.pi / 30
    report = analyse(
        samples.slider_crank(),
        speed=1500,
        output_load=-push,
        output_steady=True,
        gravity=(0, 0),
        masses={"block": (mass, (0, 0), 0)},
    )
    crank = np.radians(report.turns + 90)
    rod = np.arcsin(r / l * np.sin(crank))
    x = r * np.cos(crank) + l * np.cos(rod)
    v = -w * r * np.sin(crank + rod) / np.cos(rod)
    a = (
        -(w**2)
        * r
        * (np.cos(crank + rod) / np.cos(rod) + r / l * np.cos(crank) ** 2 / np.cos(rod) ** 3)
    )
    for found, expected in zip(report.point("B"), (x, v, a), strict=True):
        assert found[:, 0] == pytest.approx(1000 * expected, rel=1e-9, abs=1e-6)
    assert report.link("rod").velocity == pytest.approx(-w * r / l * np.cos(crank) / np.cos(rod))
    effort = push + mass * a
    torque = -effort * r * np.sin(crank + rod) / np.cos(rod)
    assert report.forces.torque == pytest.approx(torque, abs=1e-9)
    assert report.forces.pin_force("B") == pytest.approx(np.abs(effort) / np.cos(rod))
    assert report.forces.slides["block on ground"][0] == pytest.approx(
        effort * np.tan(rod), abs=1e-8
    )


def test_peak_and_rms_of_a_scotch_yoke():
    figures = analyse(samples.scotch_yoke(), speed=30, output_load=100).figures
    assert figures.peak_torque == pytest.approx(3)
    assert figures.rms_torque == pytest.approx(3 / np.sqrt(2))
    assert figures.mean_torque == pytest.approx(6 / np.pi, rel=1e-4)
    assert figures.peak_power == pytest.approx(3 * np.pi)


@pytest.mark.parametrize("speed", [60, -60, 0])
def test_a_resisting_load_takes_force_times_path_length(speed):
    mechanism = samples.crank_rocker()
    path = mechanism.positions("M", np.linspace(0, 360, 3601))
    work = 10 * np.linalg.norm(np.diff(path, axis=0), axis=1).sum() / 1000
    mean = analyse(mechanism, load=10, speed=speed).figures.mean_torque
    assert mean == pytest.approx(np.copysign(work / (2 * np.pi), speed), rel=1e-5)


def test_a_load_can_be_kept_to_a_working_range_across_the_stored_pose():
    report = analyse(buildable.lambda_guide(), load=10, working_only=True, steps=360)
    assert list(report.turns[report.forces.torque == 0]) == pytest.approx(range(91, 270))


def test_forces_have_a_gap_at_a_change_point_but_the_torque_has_none():
    report = analyse(samples.parallelogram(), output_load=2)
    assert report.forces.torque == pytest.approx(2)
    assert np.isnan(report.forces.pin_force("B")).sum() == 16
    assert any("change point" in note for note in report.notes)


def test_only_the_pin_over_its_limit_is_warned_of():
    options = {"output_load": 100, "pin_limits": {"A": 107, "B": 109}}
    report = analyse(samples.slider_crank(), **options)  # 100 N / cos(asin(3/8)) = 107.9 N
    assert report.overloaded == ["A"] and "A carries 107.9 N" in report.warnings[0]


def test_a_working_range_may_end_at_a_dead_point():
    mechanism = samples.triad()
    report = analyse(replace(mechanism, driver=Driver("crank", mechanism.reach)), load=1)
    assert np.isfinite(report.forces.torque).all()


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"speed": float("nan")}, "speed"),
        ({"speed": 1e300}, "speed"),
        ({"load": "5"}, "load"),
        ({"load": 5}, "no tracer"),
        ({"gravity": 9.8}, "gravity"),
        ({"gravity": (1,)}, "gravity"),
        ({"steps": 0}, "steps"),
        ({"working_only": "no"}, "working_only"),
        ({"masses": [1]}, "masses"),
        ({"masses": {"wing": (1, (0, 0), 1)}}, "wing"),
        ({"masses": {"yoke": (-1, (0, 0), 1)}}, "mass of yoke"),
        ({"masses": {"yoke": 1}}, "mass of yoke"),
        ({"pin_limits": {"A": None}}, "pin_limits"),
    ],
)
def test_bad_values_are_refused_by_name(options, named):
    with pytest.raises(InputError, match=named):
        analyse(samples.scotch_yoke(), **options)
