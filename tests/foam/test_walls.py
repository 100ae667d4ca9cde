"""Each wall against exact solutions, its limits, and the conservation of heat."""

import json
import math
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cfdsah.foam.checkpoints import whole_times
from cfdsah.foam.fields import read_absorber
from cfdsah.foam.solve import SOLVER_LOG, solve_case
from cfdsah.foam.solver import FoamSolver
from cfdsah.foam.summary import SUMMARY, read_summary, warnings
from cfdsah.foam.write import write_case
from cfdsah.post.performance import along_duct
from cfdsah.study import Case, Duct, Lengths, MeshSettings, Model, SolverSettings, Wall, shapes

COARSE, ROUGH = MeshSettings("coarse"), MeshSettings("coarse", refinement=0.5)
CHANNEL, LAMINAR = Duct(width=math.inf), Model("laminar")
RIG, THREE_SIDES = Duct(lengths=Lengths(0.05, 0.1, 0.05)), Duct(width=0.06, rough_sides=3)
RIB = {"P_e": 8, "e_D": 0.043}
SQUARE = Case(shapes.Square(**RIB), 9000, mesh=COARSE)
WIRE = Case(shapes.Circular(**RIB), 9000, mesh=COARSE)
INVERTED_L = shapes.Polygon(**RIB, points=[(0, 0), (0, 1), (1.5, 1), (1.5, 0.75), (0.25, 0.75), (0.25, 0)])

ISOTHERMAL, BARE_PLATE = Wall("isothermal"), Wall("isothermal", heated_ribs=False)
ALUMINIUM, ACRYLIC = Wall("conducting"), Wall("conducting", plate_conductivity=0.2)
PERFECT = Wall("conducting", plate_conductivity=1e6)
INSULATING_RIBS = replace(PERFECT, rib_conductivity=1e-6)

LIMITS = {
    "square": SQUARE,
    "wire": WIRE,
    "saw-tooth": Case(shapes.Sawtooth(**RIB), 6000, mesh=ROUGH),
    "v": Case(shapes.V(**RIB, W_w=6), 6000, mesh=ROUGH),
    "inverted L": replace(SQUARE, shape=INVERTED_L),
    "dimple": Case(shapes.Dimple(**RIB), 6000, mesh=ROUGH),
    "protrusion": Case(shapes.Protrusion(**RIB), 6000, mesh=ROUGH),
    "three sides": Case(shapes.Square(**RIB), 6000, THREE_SIDES, mesh=ROUGH),
    "stock model": replace(SQUARE, model=Model("k-omega-sst"), mesh=ROUGH),
}
SLOW_LIMITS = {
    "v with gaps": Case(shapes.V(**RIB, W_w=6, gap=1), 6000, mesh=ROUGH),
    "inclined wire": Case(shapes.Inclined(**RIB, section="circular"), 6000, Duct(width=0.06), mesh=ROUGH),
    "wire, three sides": Case(shapes.Circular(**RIB), 6000, THREE_SIDES, mesh=ROUGH),
    "steep saw-tooth": Case(shapes.Sawtooth(**RIB, theta=70), 6000, mesh=COARSE),
    "side walls": Case(shapes.Trapezoid(**RIB), 6000, Duct(side_walls=True), mesh=ROUGH),
}


@pytest.fixture(scope="module")
def nusselt(solved):
    """`nusselt(case, wall)` gives Nu, and that over an isothermal wall, without solving a baseline."""

    def both(case, wall):
        solution = solved(replace(case, wall=wall))
        measured = solution.measurements
        assert solution.status == "converged", solution.note
        flux = case.duct.heat_flux * measured.heated_area / measured.plate_area
        scale = flux * case.duct.hydraulic_diameter / case.air.conductivity
        return scale / measured.temperature_difference, scale / measured.isothermal_difference

    return both


def areas_of(faces):
    return np.sqrt(faces["area_x"] ** 2 + faces["area_y"] ** 2 + faces["area_z"] ** 2)


@pytest.mark.parametrize(
    "wall",
    [Wall(), ISOTHERMAL, ALUMINIUM, replace(ACRYLIC, plate_thickness=0.02)],
    ids=lambda wall: wall.label,
)
def test_every_wall_of_a_laminar_channel_has_the_exact_nu_behind_its_own_resistance(nusselt, wall):
    case = Case(shapes.Smooth(), 500, CHANNEL, model=LAMINAR, mesh=COARSE)
    Nu, Nu_isothermal = nusselt(case, wall)
    plate = wall.plate_thickness / wall.plate_conductivity * (wall.heating == "conducting")
    assert 1 / (1 / Nu - plate * case.air.conductivity / 0.05) == approx(5.385, rel=0.005)
    assert Nu_isothermal == approx(5.385, rel=0.005)


def test_a_layered_wall_has_its_resistances_in_series(solved):
    # Ribs that all but touch are one more layer, over which the air has a narrower channel.
    wall = Wall("conducting", True, 0.003, 0.15, rib_conductivity=0.05, contact_resistance=0.03)
    case = Case(shapes.Rectangular(P_e=20.03, e_D=0.04, width=20), 500, CHANNEL, model=LAMINAR, wall=wall)
    solid = 0.003 / 0.15 + 0.03 + 0.002 / 0.05
    air = 2 * (0.025 - 0.002) / (5.385 * case.air.conductivity)
    measured = solved(case).measurements
    assert measured.temperature_difference == approx(1000 * (solid + air), rel=0.005)
    assert measured.temperature_difference - measured.isothermal_difference == approx(1000 * solid, rel=0.01)


def test_a_thin_rib_obeys_the_fin_equation(toolchain, tmp_path):
    # k w T'' is the heat that the flanks give off, so T falls by the first moment of that heat over k w.
    k, width = 0.5, 0.2 * 0.002
    shape = shapes.Rectangular(P_e=8, e_D=0.04, width=0.2)
    case = Case(shape, 9000, CHANNEL, mesh=COARSE, wall=Wall("conducting", rib_conductivity=k))
    solve_case(case, tmp_path, toolchain)
    faces, solid = read_absorber(tmp_path), FoamSolver().read_fields(case, tmp_path).solid
    heat = 1000 * faces["flux_share"] * areas_of(faces) / np.ptp(solid.points[:, 2])
    corners = solid.points[solid.cells]
    y, widths = corners[..., 1].mean(axis=1).round(12), np.ptp(corners[..., 0], axis=1)
    rows = np.unique(y[y > 0])
    found = np.array([np.average(solid.values["T"][y == row], weights=widths[y == row]) for row in rows])
    exact = np.array([-(heat * np.minimum(faces["y"], row)).sum() / (k * width) for row in rows])
    assert exact[0] - exact[-1] > 5
    assert found - found[0] == approx(exact - exact[0], abs=0.01 * (exact[0] - exact[-1]))


@pytest.mark.parametrize(
    "name", [*LIMITS, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW_LIMITS)]
)
def test_a_conducting_wall_has_the_isothermal_ones_for_its_limits(nusselt, name):
    case = (LIMITS | SLOW_LIMITS)[name]
    (isothermal, _), (bare, beside_bare) = nusselt(case, ISOTHERMAL), nusselt(case, BARE_PLATE)
    assert nusselt(case, PERFECT) == approx((isothermal, isothermal), rel=0.001)
    assert nusselt(case, INSULATING_RIBS)[0] == approx(bare, rel=0.001)
    assert beside_bare == approx(isothermal, rel=0.001)
    # A dimple is part of the plate.
    assert bare == approx(isothermal) if name == "dimple" else bare < 0.95 * isothermal


@pytest.mark.parametrize(
    "wall",
    [ACRYLIC, Wall("conducting", rib_conductivity=0.2, contact_resistance=0.002)],
    ids=["plastic", "glued"],
)
def test_equal_ribs_of_prisms_and_of_hexahedra_conduct_alike(nusselt, wall):
    leaning = replace(SQUARE, shape=shapes.Trapezoid(**RIB, crest_ratio=0.999))
    assert nusselt(leaning, wall)[0] == approx(nusselt(SQUARE, wall)[0], rel=0.003)


@pytest.mark.parametrize(
    "case",
    [
        replace(WIRE, wall=Wall(heated_ribs=False)),
        replace(WIRE, wall=BARE_PLATE),
        replace(WIRE, wall=replace(ACRYLIC, contact_resistance=0.001)),
        replace(LIMITS["dimple"], wall=ACRYLIC),
        Case(shapes.Smooth(), 6000, THREE_SIDES, mesh=ROUGH, wall=ALUMINIUM),
        replace(WIRE, duct=RIG, mesh=ROUGH, wall=ISOTHERMAL),
        replace(WIRE, duct=RIG, mesh=ROUGH, wall=ALUMINIUM),
    ],
    ids=lambda case: f"{case.shape.name}, {case.wall.label}",
)
def test_the_air_takes_the_heat_that_is_put_in(toolchain, tmp_path, case):
    measured = solve_case(case, tmp_path, toolchain).measurements
    faces = read_absorber(tmp_path)
    areas, on_rib = areas_of(faces), faces["y"] > 1e-9
    if case.wall.heating == "conducting":
        expected = measured.plate_area
    else:
        expected = areas[~on_rib | case.wall.heated_ribs].sum()
    assert ((faces["flux_share"] * areas).sum(), measured.heated_area) == approx((expected,) * 2, rel=0.001)
    assert measured.heat_imbalance < 0.001
    assert ((faces["flux_share"][on_rib] != 0) == case.wall.heated_ribs).all()


def test_aluminium_takes_no_more_steps_than_acrylic_by_half(toolchain, tmp_path):
    steps = []
    for index, wall in enumerate((ALUMINIUM, ACRYLIC)):
        solve_case(replace(WIRE, wall=wall), tmp_path / str(index), toolchain)
        log = (tmp_path / str(index) / SOLVER_LOG).read_text()
        steps.append(sum(map(int, re.findall(r"Heat: (\d+) iterations", log))))
    assert 0 < steps[0] < 1.5 * steps[1]


@pytest.mark.parametrize(
    "shape", [INVERTED_L, shapes.Square(P_e=1.1, e_D=0.043)], ids=["overhang", "grooves"]
)
def test_dead_air_gets_a_note_under_flux_and_a_sensible_nu_when_isothermal(performance, shape):
    flux, isothermal = (performance(replace(SQUARE, shape=shape, wall=wall)) for wall in (Wall(), ISOTHERMAL))
    assert "wall assumption" in flux.note and flux.Nu < flux.Nu_smooth
    assert isothermal.note == "" and isothermal.Nu == approx(flux.Nu_isothermal, rel=0.001)
    assert isothermal.Nu_smooth < isothermal.Nu < 2.5 * isothermal.Nu_smooth
    assert performance(SQUARE).note == ""


def test_a_long_isothermal_duct_reaches_the_periodic_result(performance, solved):
    periodic = Case(shapes.Square(P_e=12, e_D=0.043), 6000, mesh=ROUGH, wall=ISOTHERMAL)
    case = replace(periodic, duct=Duct(lengths=Lengths(entry=0.3, test=1.5, exit=0.2)))
    assert along_duct(case, solved(case), None)[-4].Nu == approx(performance(periodic).Nu, rel=0.005)


def test_a_long_laminar_duct_tells_a_wall_that_warms_from_one_at_a_single_temperature(solved):
    # Shah and London (1978): one wall at a uniform flux, and at a uniform temperature.
    duct = Duct(width=math.inf, lengths=Lengths(entry=0.5, test=2, exit=0.2))
    case = Case(shapes.Smooth(), 200, duct, model=LAMINAR, wall=ISOTHERMAL)
    assert along_duct(case, solved(case), None)[-4].Nu == approx(5.385, rel=0.005)

    # A solid that conducts without limit has one temperature, which the air nears exponentially.
    case = replace(case, wall=replace(PERFECT, plate_thickness=0.1))
    first, last = (solved(case).measurements.stations[index] for index in (5, 10))
    decay = math.log(first.temperature_difference / last.temperature_difference) / (last.x - first.x)
    assert decay * case.Re * case.air.prandtl * duct.height == approx(4.861, rel=0.01)


@pytest.mark.parametrize(
    "case",
    [replace(WIRE, wall=ACRYLIC), replace(SQUARE, duct=RIG, mesh=ROUGH, wall=BARE_PLATE)],
    ids=["conducting", "developing"],
)
def test_two_ranks_give_the_serial_wall(toolchain, solved, tmp_path, case):
    solution, serial = solve_case(case, tmp_path, toolchain, ranks=2), solved(case).measurements
    assert solution.status == "converged", solution.note
    for name in ("temperature_difference", "isothermal_difference", "heated_area"):
        assert getattr(solution.measurements, name) == approx(getattr(serial, name), rel=0.001)
    if solid := FoamSolver().read_fields(case, tmp_path).solid:
        assert solid.values["T"].max() > case.air.temperature + serial.temperature_difference


@pytest.mark.parametrize("wall", [Wall(heated_ribs=False), ISOTHERMAL, ACRYLIC], ids=lambda wall: wall.label)
def test_a_wall_goes_on_from_a_checkpoint(toolchain, solved, tmp_path, wall):
    case, short, whole = replace(SQUARE, wall=wall), tmp_path / "short", tmp_path / "whole"
    solve_case(replace(case, solver=SolverSettings(max_iterations=15)), short, toolchain)
    write_case(case, whole)
    shutil.copytree(short / "15", whole / "15")
    resumed = solve_case(case, whole, toolchain)
    assert "\nTime = 1\n" not in (whole / SOLVER_LOG).read_text()
    assert (resumed.status, whole_times(whole)) == ("converged", [resumed.iterations])
    assert resumed.measurements.temperature_difference == approx(
        solved(case).measurements.temperature_difference, rel=0.001
    )


def test_a_solid_of_another_case_is_refused(toolchain, tmp_path):
    case = replace(SQUARE, wall=ALUMINIUM)
    write_case(case, tmp_path / "square")
    write_case(replace(WIRE, wall=ALUMINIUM), tmp_path / "wire")
    shutil.copytree(tmp_path / "wire/constant/solid", tmp_path / "square/constant/solid", dirs_exist_ok=True)
    solution = solve_case(case, tmp_path / "square", toolchain)
    assert solution.status == "failed" and "Write the case again" in solution.note


def test_a_summary_without_a_sound_isothermal_solve_still_gives_its_own_result(toolchain, tmp_path):
    difference = solve_case(SQUARE, tmp_path, toolchain).measurements.temperature_difference
    stored = json.loads((tmp_path / SUMMARY).read_text())
    first_release = {key: value for key, value in stored.items() if not re.match("isothermal_|heated_", key)}
    for summary, warned in ((first_release, False), (stored | {"isothermal_imbalance": 0.01}, True)):
        (tmp_path / SUMMARY).write_text(json.dumps(summary))
        measured = read_summary(SQUARE, tmp_path).measurements
        assert (measured.temperature_difference, measured.isothermal_difference) == (difference, None)
        assert bool(warnings(SQUARE, measured)) == warned
