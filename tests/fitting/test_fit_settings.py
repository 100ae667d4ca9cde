"""A fit keeps its study's wall, Prandtl number and model, and `design` chooses among its columns."""

import json
from itertools import product
from pathlib import Path

import pytest
from pytest import approx

from cfdsah.collector import design, design_plot, rank
from cfdsah.correlations import lookup
from cfdsah.correlations.symbols import RESULTS, Symbol
from cfdsah.errors import InputError
from cfdsah.fitting import fit, parity_plot, save_fit
from cfdsah.study.settings import Wall
from cfdsah.tables import format_csv

RELEASED = Path(__file__).with_name("saved-0.1.0.json")
"""Release 0.1.0 wrote it from data that follow `nusselt` and `friction`. Never make it anew."""
DEFAULT = {"wall": "flux", "prandtl": 0.71, "turbulence": "rng-two-layer"}
GLUED = Wall("conducting", contact_resistance=1e-4).label
DUTY = {"rise": 0.01, "insolation": 1000}
METAL = 1.25


def nusselt(Re, P_e, e_D):
    return 0.1 * Re**0.75 * P_e**-0.1 * e_D**0.15


def friction(Re, P_e, e_D):
    return 0.8 * Re**-0.1 * P_e**-0.2 * e_D**0.6


def rows(**changes):
    made = []
    for point in product((3000, 9000, 18000), (6, 10, 14), (0.02, 0.03, 0.04)):
        Nu = nusselt(*point) * (changes.get("prandtl", 0.71) / 0.71) ** 0.4
        row = {"case": "c", "rib": "square", **dict(zip(("Re", "P_e", "e_D"), point, strict=True))}
        row |= {"status": "converged", "Nu": Nu, "Nu_wetted": Nu / (1 + 2 / point[1]), "f": friction(*point)}
        made.append(row | {"Nu_isothermal": METAL * Nu} | DEFAULT | changes)
    return made


def table(*studies):
    every = [row for study in studies for row in study]
    Path("results.csv").write_text(format_csv(list(every[0]), every))
    return "results.csv"


def saved(*targets, **changes):
    for target in targets:
        save_fit(fit(table(rows(**changes)), target), "rib.json")
    return "rib.json"


def Nu_ratio(best):
    """The design's Nu over that of the flux wall."""
    return best.point.Nu / nusselt(best.point.Re, **best.geometry)


pytestmark = pytest.mark.usefixtures("run")


def test_a_fit_of_Nu_isothermal_says_what_it_is_and_is_saved_beside_the_others(run):
    saved("Nu", "f")
    output = run("fit results.csv --target nu_isothermal --save rib.json")
    assert "over an isothermal plate and ribs" in output.out
    assert 'Settings: wall = "isothermal", prandtl = 0.71, turbulence = "rng-two-layer"' in output.out
    heat, _, metal = json.loads(Path("rib.json").read_text())["fits"]
    assert (heat["settings"], metal["settings"]) == (DEFAULT, DEFAULT | {"wall": "isothermal"})
    assert (metal["stands_for"], metal["constant"]) == ("Nu", approx(0.1 * METAL))


@pytest.mark.parametrize("target", ["Nu", "Nu_isothermal", "f"])
@pytest.mark.parametrize("prandtl", [0.71, 7])
def test_no_result_or_setting_is_taken_for_a_variable(target, prandtl):
    names = [f"{a}_{b}" for a in ("Nu", "f", "THPP") for b in ("sampling", "resolved", "corrected", "band")]
    study = [row | dict.fromkeys(names, 1 + n % 2) for n, row in enumerate(rows(prandtl=prandtl, wall=GLUED))]
    result = fit(table(study), target)
    assert (list(result.power), result.warnings) == (["Re", "P_e", "e_D"], ())


def test_an_empty_Nu_isothermal_names_the_remedy_and_spares_the_other_targets():
    path = table(rows(Nu_isothermal=None))
    with pytest.raises(InputError, match=r"results.csv: Nu_isothermal is empty.*run the study again"):
        fit(path, "Nu_isothermal", skip_bad_rows=True)
    assert fit(path).warnings == ()


@pytest.mark.parametrize(("name", "other"), [("wall", GLUED), ("prandtl", 0.72), ("turbulence", "resolved")])
def test_mixed_settings_stop_a_fit_with_a_remedy_that_works(run, name, other):
    table(rows(**{name: other}), rows()[:9])
    message = run("fit results.csv --rib all", status=2).err
    assert f"differ in {name}: {other} (27); {DEFAULT[name]} (9)" in message
    where = message.partition("as with ")[2].partition(", or make")[0].strip().removesuffix(".")
    answer = json.loads(run(f"fit results.csv {where} --json").out)
    assert (answer["rows"], answer["settings"]) == (27, DEFAULT | {name: other})


def test_rows_without_settings_do_not_pass_for_those_with_them():
    with pytest.raises(InputError, match=r"empty \(27\).*fill in"):
        fit(table(rows(), rows(turbulence=None)))


@pytest.mark.parametrize(("target", "change"), [("f", {"prandtl": 7}), ("Nu_isothermal", {"wall": GLUED})])
def test_rows_may_differ_in_a_setting_that_leaves_the_target_alone(target, change):
    result = fit(table(rows(), rows(**change)), target)
    assert list(result.ranges) == ["Re", "P_e", "e_D"]
    assert [text.partition(".")[0] for text in result.warnings] == [
        f"The rows differ in {next(iter(change))}, which does not change {target}"
    ]


def test_the_prandtl_number_is_a_term_on_request_and_in_a_rigs_table():
    both = [*rows(), *rows(prandtl=7)]
    asked = fit(table(both), power="Re,P_e,e_D,prandtl")
    assert (asked.power["Pr"], "prandtl" in asked.settings) == (approx(0.4), False)
    rig = fit({name: [row[name] for row in both] for name in ("Re", "P_e", "e_D", "prandtl", "Nu")})
    assert (rig.power["Pr"], rig.settings) == (approx(0.4), {})


@pytest.mark.parametrize(
    ("target", "change"),
    [("f", {"turbulence": "k-omega"}), ("Nu_isothermal", {"prandtl": 0.72}), ("Nu_wetted", {"wall": GLUED})],
)
def test_fits_whose_settings_clash_are_neither_saved_nor_joined(target, change):
    before = Path(saved("Nu")).read_bytes()
    heat, other = fit(table(rows())), fit(table(rows(**change)), target)
    cause = f"cannot hold both Nu for {next(iter(change))} = .* and {target} for"
    with pytest.raises(InputError, match=cause):
        save_fit(other, "rib.json")
    with pytest.raises(InputError, match=cause):
        heat.correlation(other)
    assert Path("rib.json").read_bytes() == before


def test_f_may_come_from_a_study_of_another_wall_and_fluid():
    saved("Nu", wall="isothermal")
    assert design(saved("f", prandtl=7), "effective", **DUTY).warnings == ()


@pytest.mark.parametrize(
    ("targets", "asked", "used", "ratio"),
    [
        (("Nu", "Nu_isothermal"), None, "Nu", 1),
        (("Nu", "Nu_isothermal"), "Nu_isothermal", "Nu_isothermal", METAL),
        (("Nu_isothermal",), None, "Nu_isothermal", METAL),
    ],
)
def test_design_and_rank_use_the_chosen_column_and_say_which(run, targets, asked, used, ratio):
    path = saved(*targets, "f")
    ranked = rank(**DUTY, also=[path], nusselt=asked).designs
    for best in (design(path, **DUTY, nusselt=asked), *(d for d in ranked if d.correlation == path)):
        assert (best.columns, Nu_ratio(best)) == ({"Nu": used, "f": "f"}, approx(ratio))
        assert [text.endswith("give --nusselt Nu_isothermal.") for text in best.warnings] == [True] * (
            ratio == 1
        )
    line = f"design --correlation {path} {f'--nusselt {asked}' if asked else ''}"
    assert all(f"Nu is the fit of {used} in rib.json" in run(f"{line} {more}").out for more in ("", "--rank"))
    answer = json.loads(run(f"{line} --json").out)
    assert answer["columns"]["Nu"] == used
    assert answer["settings"]["Nu"]["wall"] == ("flux" if used == "Nu" else "isothermal")
    assert f"fitted {used} and f" in design_plot(path, nusselt=asked, points=2).get_suptitle()


def test_a_column_that_is_not_chosen_does_not_narrow_the_design():
    path = saved("Nu", "f")
    save_fit(fit(table([row for row in rows() if row["P_e"] > 6]), "Nu_isothermal"), path)
    pitches = [design(path, **DUTY, nusselt=name).geometry["P_e"] for name in ("Nu", "Nu_isothermal")]
    assert pitches == [6, 10]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--correlation rib.json --nusselt Nu_isothermal", "fit TABLE --target Nu_isothermal"),
        ("--correlation rib.json --nusselt Nu_wetted", "Choose from: Nu, Nu_isothermal"),
        ("--correlation rib.json --friction Nu", "cannot stand for f"),
        ("--correlation hans-2009 --nusselt Nu_isothermal", "columns of a saved fit"),
        ("--rank --nusselt Nu_isothermal", "no saved fit"),
        ("--criterion prasad --nusselt Nu", "does not go with"),
    ],
)
def test_a_column_that_cannot_serve_is_refused(run, options, cause):
    saved("Nu", "Nu_wetted", "f")
    assert cause in run(f"design {options}", status=2).err


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"wall": "flux"}, "--target Nu_isothermal"),
        ({"wall": Wall("isothermal", heated_ribs=False).label}, "ribs that conduct no heat"),
        ({"prandtl": 1.0}, "Prandtl number of 1, but the collector's air has 0.71"),
        ({"turbulence": "laminar"}, "A real duct is turbulent"),
        ({"turbulence": "k-omega-sst"}, "for comparison only"),
        ({"turbulence": "resolved"}, None),
        ({"wall": GLUED, "prandtl": 0.7}, None),
        ({"wall": "flux", "rib": "smooth"}, None),
    ],
)
def test_design_warns_once_of_each_mismatch_and_of_nothing_else(change, words):
    best = design(saved("Nu", "f", **{"wall": "isothermal"} | change), **DUTY)
    assert [words in text for text in best.warnings] == ([True] if words else [])


def test_a_new_column_needs_only_its_symbol(monkeypatch):
    for name in ("Nu", "f"):
        symbol = Symbol("", name, stands_for=name, fixes={"turbulence": "finer"})
        monkeypatch.setitem(RESULTS, f"{name}_finer", symbol)
    study = [row | {"Nu_finer": 1.1 * row["Nu"], "f_finer": 1.2 * row["f"]} for row in rows(wall=GLUED)]
    heat, *others = (fit(table(study), name) for name in ("Nu", "f", "f_finer", "Nu_finer", "Nu_isothermal"))
    record = heat.correlation(*others)
    assert design(record, **DUTY).columns == {"Nu": "Nu", "f": "f"}
    best = design(record, **DUTY, nusselt="Nu_finer")
    assert (Nu_ratio(best), best.point.f / friction(best.point.Re, **best.geometry)) == approx((1.1, 1.2))
    assert best.warnings == ()
    assert "a pair of one model" in design(record, **DUTY, nusselt="Nu_finer", friction="f").warnings[0]
    with pytest.raises(InputError, match="Say which is to be Nu"):
        design(others[-1].correlation(others[-2]), **DUTY)


def test_Nu_isothermal_is_compared_with_its_like_or_else_with_Nu():
    other = fit(table(rows()), "Nu_isothermal", compare=saved("Nu")).comparison
    assert (other.result, other.deviations.bias) == ("Nu", approx(METAL - 1))
    assert 'wall = "isothermal" beside the Nu of rib.json for wall = "flux"' in other.warnings[0]
    result = fit(table(rows()), "Nu_isothermal", compare=saved("Nu_isothermal"))
    assert (result.comparison.deviations.bias, result.comparison.warnings) == (approx(0, abs=1e-9), ())
    assert parity_plot(result).axes[0].get_xlabel() == "Nu_isothermal, data"
    paper = fit(table(rows(prandtl=7)), "Nu_isothermal", compare="gupta-1993").comparison
    assert any(text.startswith("Pr = 7 is outside") for text in paper.warnings)
    assert not any("like with like" in text for text in paper.warnings)


def test_a_fits_THPP_rests_on_a_smooth_duct_of_its_own_fluid(run):
    line = "correlation rib.json Re=9000 P_e=10 e_D=0.04 --json"
    ratios = []
    for prandtl in (0.71, 7):
        saved("Nu", "f", prandtl=prandtl)
        ratios.append(json.loads(run(line).out)["THPP"])
    assert ratios[1] == approx(ratios[0])  # both Nu go as Pr^0.4


def test_a_file_of_the_first_release_loads_whole_and_takes_a_new_fit(run):
    path = Path("old.json")
    path.write_bytes(RELEASED.read_bytes())
    results = lookup(path).evaluate(Re=5000, P_e=8, e_D=0.03)
    assert (list(results), results["Nu"]) == (["f", "Nu", "Nu_wetted"], approx(nusselt(5000, 8, 0.03)))
    assert results["f"] == approx(friction(5000, 8, 0.03))
    assert (
        "Nu is the fit of Nu in old.json (no settings recorded)" in run("design --correlation old.json").out
    )
    save_fit(fit(table(rows()), "Nu_isothermal"), path)
    content = json.loads(path.read_text())
    assert (content["version"], content["fits"][:3]) == (1, json.loads(RELEASED.read_text())["fits"])
    assert "No model is recorded" in design(path, **DUTY, nusselt="Nu_isothermal").warnings[-1]


@pytest.mark.parametrize("settings", [["flux"], {"prandtl": "air"}, {"wall": None}])
def test_damaged_settings_are_refused(settings):
    Path("rib.json").write_text(json.dumps(fit(table(rows())).to_dict() | {"settings": settings}))
    with pytest.raises(InputError, match="damaged fit"):
        lookup("rib.json")


@pytest.mark.parametrize("copies", [1, 3], ids=["all differ", "they repeat"])
def test_what_a_resolved_run_says_of_itself_is_no_variable(copies):
    reynolds = [4000, 5000, 6000, 8000, 10_000, 12_000]
    table = {
        "rib": ["square"] * 6,
        "Re": reynolds,
        "status": ["converged"] * 6,
        "turbulence": ["resolved"] * 6,
    }
    table["Nu"] = table["Nu_wetted"] = [0.03 * Re**0.8 for Re in reynolds]
    names = ("Nu_sampling", "f_sampling", "averaged_time", "dx_plus", "dz_plus")
    made = fit(table | {name: [1 + row // copies for row in range(6)] for name in names})
    assert (made.formula, made.warnings) == ("Nu = 0.03 Re^0.8", ())
