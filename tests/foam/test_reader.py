"""The reader of OpenFOAM's files: what it makes of their syntax, and that no damage gets past it.

Damaged files come from a seeded generator. `-m slow` tries many more.
"""

import gzip
import math
import random
import re
import time
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from cfdsah.errors import InputError
from cfdsah.foam.contents import contents_of
from cfdsah.foam.fields import read_cell_fields, read_volume_fluxes
from cfdsah.foam.files import read_file
from cfdsah.foam.polymesh import read_hexahedra, read_patch
from cfdsah.foam.process import run_foam
from cfdsah.foam.solve import solve_case
from cfdsah.shapes import Smooth
from cfdsah.solution.contents import differing
from cfdsah.study import Case, Duct, MeshSettings, Model

CASE = Case(Smooth(), 500, Duct(width=math.inf), model=Model("laminar"), mesh=MeshSettings("coarse", 0.25))
MOST_BYTES, MOST_CPU_SECONDS = 100e6, 20
"""Caps against a blow-up, far above what any of these files needs."""
WORDS = [
    *(b"(", b")", b"{", b"}", b";", b'"', b"/*", b"//", b"#{", b"#include", b"$internalField", b"[", b"\0"),
    *(
        b"-1",
        b"0",
        b"nan",
        b"1e999",
        b"999999999999",
        b"9" * 5000,
        b"2000000000{1}",
        b"List<tensor>",
        b"\xb2",
    ),
    *(
        b"uniform",
        b"nonuniform",
        b"ascii",
        b"binary",
        b"label=64",
        b"scalar=32",
        b"MSB",
        b"faceList",
        b"(" * 3000,
    ),
]


def field(tmp_path, body, header="format ascii;"):
    (tmp_path / "1").mkdir(exist_ok=True)
    (tmp_path / "1/whole").touch()
    (tmp_path / "1/U").write_bytes(f"FoamFile {{ {header} class volVectorField; }}".encode() + body)
    return tmp_path / "1/U"


@given(
    values=arrays(
        np.float32, st.tuples(st.integers(1, 9), st.just(3)), elements=st.floats(-1e9, 1e9, width=32)
    ),
    form=st.sampled_from(["text", "<f8", "<f4", ">f8"]),
    gap=st.sampled_from([" ", "\n", "\r\n", " /* ( */ ", " // ; \n"]),
)
def test_a_field_reads_back_in_every_form(tmp_path_factory, values, form, gap):
    if form == "text":
        header, listed = "format ascii;", " ".join(f"({x} {y} {z})" for x, y, z in values.tolist()).encode()
    else:
        order, bits = "MSB" if form[0] == ">" else "LSB", 8 * int(form[2])
        header, listed = (
            f'format binary; arch "{order};label=64;scalar={bits}";',
            values.astype(form).tobytes(),
        )
    start = gap.join(["", "internalField", "nonuniform", "List<vector>", str(len(values)), "("])
    path = field(tmp_path_factory.getbasetemp(), start.encode() + listed + b");", header)
    assert np.array_equal(read_cell_fields(path.parents[1], len(values))["U"], values)


@pytest.mark.parametrize("value", ["uniform (1 2 3)", "nonuniform List<vector> 2{(1 2 3)}", "$start"])
def test_one_value_may_stand_for_all(tmp_path, value):
    field(tmp_path, f"start uniform (1 2 3); internalField {value};".encode())
    assert read_cell_fields(tmp_path, 2)["U"].tolist() == [[1, 2, 3]] * 2


@pytest.mark.parametrize(
    "value",
    ["uniform 1", "nonuniform List<vector> 1((1 2 3))", "nonuniform List<vector> 2((1 2 3)(4 5))", "#calc 1"],
)
def test_a_field_that_does_not_fit_the_mesh_is_refused_by_name(tmp_path, value):
    with pytest.raises(
        InputError, match=re.escape(f"{field(tmp_path, f'internalField {value};'.encode())} cannot")
    ):
        read_cell_fields(tmp_path, 2)


def test_entries_merge_and_words_keep_their_brackets_as_in_openfoam(tmp_path):
    body = (
        b'a { x 1; y 2; } a { x 3; } div((nu*T(grad(U)))) Gauss grad(U); "(k|p)" (one two);\n#include "b"\n'
    )
    assert read_file(field(tmp_path, body)).entries == {
        "a": {"x": [3], "y": [2]},
        "div((nu*T(grad(U))))": ["Gauss", "grad(U)"],
        '"(k|p)"': [["one", "two"]],
        '#include "b"': [],
    }


@given(place=st.integers(0, 2999), seed=st.integers(0, 9))
def test_one_number_that_moves_is_an_edit_and_ten_digits_are_none(tmp_path_factory, place, seed):
    def contents(values, digits):
        rows = " ".join(
            f"({x:.{digits}g} {y:.{digits}g} {z:.{digits}g})" for x, y, z in values.reshape(-1, 3)
        )
        return contents_of(field(tmp_path_factory.getbasetemp(), f"a List<vector> 1000({rows});".encode()))

    values = np.random.default_rng(seed).uniform(0, 0.025, 3000)
    exact = contents(values, 17)
    assert differing(exact, contents(values, 10)) == ()
    values[place] += 1e-7
    assert differing(exact, contents(values, 10)) == ("a",)


def within_caps(read):
    tracemalloc.start()
    started = time.process_time()
    try:
        read()
    except InputError as error:
        assert re.search(r"cannot be read: .+\. Restore it", str(error))
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < MOST_BYTES and time.process_time() - started < MOST_CPU_SECONDS


@pytest.mark.parametrize(
    "body",
    [b"a " + b"(" * 10**5, b"a {" * 10**5, b"/* " * 10**5, b'a "' + b"\\" * 10**5, b"a " + b"#{ " * 10**5],
    ids=lambda body: body[:6].decode(),
)
def test_a_file_made_to_exhaust_the_reader_is_refused(tmp_path, body):
    with pytest.raises(InputError):
        read_file(field(tmp_path, body))
    within_caps(lambda: read_file(field(tmp_path, body)))


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(tmp_path):
    (tmp_path / "U.gz").write_bytes(gzip.compress(b" " * 10**7) * 20)
    with pytest.raises(InputError, match="unpacks to too much"):
        read_file(tmp_path / "U")


def spoil(content, chance):
    for _ in range(chance.choice([1, 1, 2, 5])):
        words = [found.span() for found in re.finditer(rb"[\w.<>=-]+|[(){};]", content)] or [(0, 0)]
        at = chance.randrange(len(content) + 1)
        start, end = chance.choice(
            [chance.choice(words), chance.choice(words[:60]), (at, at + 1), (at, len(content))]
        )
        piece = chance.choice(
            [b"", chance.choice(WORDS), chance.randbytes(end - start), content[start:end] * 2]
        )
        content = content[:start] + piece + content[end:]
    return content


@pytest.mark.parametrize("rounds", [150, pytest.param(5000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("control", ["", "writeFormat ascii;"], ids=["binary", "text"])
def test_a_damaged_mesh_or_field_gives_a_result_or_a_clear_refusal(toolchain, tmp_path, control, rounds):
    solution, chance = solve_case(CASE, tmp_path, toolchain), random.Random(rounds)
    with (tmp_path / "system/controlDict").open("a") as file:
        file.write(control)
    assert run_foam(toolchain, ["foamFormatConvert"], tmp_path, "log") == 0
    fields = [tmp_path / str(solution.iterations) / name for name in ("U", "T", "phi")]
    paths = [*fields, *sorted((tmp_path / "constant/polyMesh").iterdir())]

    def read_all():
        if path not in fields:
            points, cells = read_hexahedra(tmp_path)
            assert points[cells].shape[1:] == (8, 3) and read_patch(tmp_path, "absorber").shape[1:] == (4, 3)
        elif path.name == "phi":
            read_volume_fluxes(tmp_path, "upstream")
        else:
            assert {len(each) for each in read_cell_fields(tmp_path, solution.cells).values()} == {
                solution.cells
            }
        contents_of(path)

    for _ in range(rounds):
        path = chance.choice(paths)
        sound, packed = path.read_bytes(), path.with_name(f"{path.name}.gz")
        if chance.random() < 0.1:
            path.unlink()
            packed.write_bytes(spoil(gzip.compress(sound, mtime=0), chance))
        else:
            path.write_bytes(spoil(sound, chance))
        within_caps(read_all)
        packed.unlink(missing_ok=True)
        path.write_bytes(sound)
