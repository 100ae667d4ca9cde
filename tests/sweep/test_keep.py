"""`keep = "tables"` frees the disk, and costs no result and no file of the user's."""

import pytest

pytestmark = pytest.mark.openfoam

KEEP = '[solver]\nkeep = "tables"'


def size_of(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def test_a_finished_study_is_slimmed_and_keeps_its_rows_and_the_users_files(toolchain, bench):
    bench.ribbed("[6000, 9000]", '[wall]\nheating = "conducting"').run()
    rows, stored = bench.rows(), bench.stored()
    slimmed, edited = sorted(bench.out.glob("cases/square*"))
    (fields,) = (path.parent for path in slimmed.glob("[1-9]*/U"))
    (fields / "vorticity").write_text("mine")
    properties = edited / "constant/transportProperties"
    properties.write_text(properties.read_text().replace("e-05", "e-04"))
    sizes = size_of(slimmed), size_of(edited)

    bench.ribbed("[6000, 9000]", f'[wall]\nheating = "conducting"\n{KEEP}').run(status=1)
    assert bench.rows()[0] == rows[0] and bench.stored() == stored
    assert size_of(slimmed) < sizes[0] / 4 and size_of(edited) == sizes[1]
    assert [path.name for path in fields.iterdir()] == ["vorticity"]
    assert not list(slimmed.rglob("polyMesh"))


@pytest.mark.parametrize("model", ["laminar", "resolved"])
def test_fields_go_as_each_case_ends_and_whatever_needs_them_says_why(toolchain, bench, model):
    bench.write('rib = "smooth"\nRe = 200', f'[model]\nturbulence = "{model}"\n{KEEP}').run()
    assert not [*bench.out.glob("cases/*/fields.npz"), *bench.out.glob("cases/*/[1-9]*")]
    (row,) = bench.rows()
    assert float(row["f"]) * 200 == pytest.approx(24, rel=0.005)
    assert 'keep = "tables"' in bench.ask("export", row["case"], status=2)[1]
    assert 'keep = "tables"' in bench.ask("report")[1]


def test_a_case_that_has_not_converged_stays_whole(toolchain, bench):
    bench.ribbed(tables=f"{KEEP}\nmax_iterations = 5").run(status=1)
    assert list(bench.out.glob("cases/square*/constant/polyMesh/points"))
