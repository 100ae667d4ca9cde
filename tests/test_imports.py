"""Imports point one way, and only the command line prints."""

import ast
import graphlib
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import cfdsah

LAYERS = [
    "base", "errors", "forwards", "tables", "shapes", "study", "correlations", "solution", "mesh", "foam",
    "resolved", "post", "estimate", "collector", "rig", "sweep", "fitting", "optimise", "report",
    "validation", "__init__", "cli", "__main__",
]  # fmt: skip
PACKAGE = Path(cfdsah.__file__).parent
NODES = [
    (path.relative_to(PACKAGE), node)
    for path in sorted(PACKAGE.rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_bytes()))
    if isinstance(node, ast.Import | ast.ImportFrom | ast.Call)
]


def layer(path):
    return LAYERS.index(path.parts[0].removesuffix(".py"))


def imported(path, node):
    if isinstance(node, ast.ImportFrom):
        module = resolve_name(
            "." * node.level + (node.module or ""), ".".join(["cfdsah", *path.parent.parts])
        )
        return [f"{module}.{alias.name}" for alias in node.names]
    return [alias.name for alias in node.names] if isinstance(node, ast.Import) else []


def test_a_package_imports_only_from_those_before_it():
    backwards = [
        f"{path}:{node.lineno} imports {name}"
        for path, node in NODES
        for name in imported(path, node)
        if name.startswith("cfdsah.") and name.split(".")[1] in LAYERS[layer(path) + 1 :]
    ]
    assert backwards == []


def module_of(path):
    return ".".join(("cfdsah", *path.with_suffix("").parts)).removesuffix(".__init__")


def uses(package):
    """What the files of a package or room import."""
    inside = [(path, node) for path, node in NODES if f"{module_of(path)}.".startswith(f"cfdsah.{package}.")]
    return {name for path, node in inside for name in imported(path, node)}


@pytest.mark.parametrize(
    ("package", "strangers"),
    [
        ("shapes", ("tables",)),
        ("resolved", ("foam", "mesh")),
        ("resolved.setup", ("resolved.scheme", "resolved.gpu", "resolved.run")),
        ("resolved.scheme", ("resolved.gpu", "resolved.run")),
        ("resolved.gpu", ("resolved.run",)),
        ("post", ("foam", "mesh", "resolved")),
        ("estimate", ("foam", "mesh", "resolved")),
        ("report", ("foam", "resolved")),
        ("sweep.store", ("sweep.run", "sweep.slurm")),
        ("sweep.run", ("sweep.slurm",)),
    ],
)
def test_a_package_knows_nothing_of_its_strangers(package, strangers):
    prefixes = tuple(f"cfdsah.{name}." for name in strangers)
    assert [name for name in uses(package) if name.startswith(prefixes)] == []


def test_no_modules_import_each_other_in_a_circle():
    modules = {module_of(path) for path, _ in NODES}
    graph = {}
    for path, node in NODES:
        # A package's own file only hands names on.
        if path.name != "__init__.py":
            found = {name if name in modules else name.rpartition(".")[0] for name in imported(path, node)}
            graph.setdefault(module_of(path), set()).update(found & modules)
    assert "cfdsah.sweep.run.pool" in list(graphlib.TopologicalSorter(graph).static_order())


def test_the_root_offers_its_names_and_loads_nothing_until_asked():
    probe = "import sys, cfdsah; print(sorted({'numpy', 'pydantic', 'cfdsah.study'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True).stdout == "[]\n"
    assert all(getattr(cfdsah, name).__name__.endswith(name) for name in cfdsah.__all__)


def test_only_one_module_hashes():
    hashing = {module_of(path) for path, node in NODES if "hashlib" in imported(path, node)}
    assert hashing == {"cfdsah.base.digests"}


def test_only_the_command_line_prints():
    printing = [
        f"{path}:{node.lineno}"
        for path, node in NODES
        if layer(path) < LAYERS.index("cli")
        and (
            (isinstance(node, ast.Call) and getattr(node.func, "id", "") == "print")
            or any(name.split(".")[0] in ("typer", "rich") for name in imported(path, node))
        )
    ]
    assert printing == []
