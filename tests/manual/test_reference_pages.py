"""The bibliography, the list of commands and the API reference are whole."""

import inspect
import pkgutil
import re
import runpy
from pathlib import Path

import pytest

import cfdsah
from cfdsah.report.summary.literature import works

CHECKOUT = Path(__file__).parents[2]
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in (CHECKOUT / "README.md", *CHECKOUT.glob("docs/*.md"))
}
DOCUMENTED = re.findall(r"(?m)^::: (\S+)", PAGES["python.md"])
NAME = r"(?!Re\b)(?:Ma?c)?[A-Z][a-zé]+"
CITATION = re.compile(
    rf"({NAME})(?:(?:,\s{NAME})*\sand\s{NAME}\w*|\set\sal\.)?\s\(?((?:19|20)\d\d)\b(?![.,]\d)"
)


def test_the_bibliography_is_that_of_the_reports():
    assert (
        runpy.run_path(str(CHECKOUT / "scripts/make_bibliography.py"))["page"]() == PAGES["bibliography.md"]
    )


def test_every_work_that_is_cited_is_in_the_bibliography():
    known = {(work.label.split()[0].strip(","), work.label[-4:]) for work in works().values()}
    texts = (text for name, text in PAGES.items() if name != "bibliography.md")
    cited = {found for text in texts for found in CITATION.findall(text)}
    assert len(cited) > 40
    assert cited - known == set()


def test_every_command_is_listed(cli):
    commands = re.findall(r"(?m)^  ([a-z]+)  ", cli("--help").stdout)
    assert sorted(re.findall(r"(?m)^\| `cfdsah (\w+)", PAGES["commands.md"])) == sorted(commands)


def test_all_that_the_package_offers_is_in_the_reference():
    assert set(cfdsah.__all__) - {name.rpartition(".")[2] for name in DOCUMENTED} == {"shapes"}


@pytest.mark.parametrize("name", DOCUMENTED)
def test_every_parameter_is_explained(name):
    found = pkgutil.resolve_name(name)
    assert inspect.getdoc(found)
    if inspect.isfunction(found):
        explained = re.findall(r"(?m)^    \**(\w+): ", inspect.getdoc(found))
        assert set(inspect.signature(found).parameters) - {"self"} <= set(explained)


def test_the_reference_shows_each_functions_parameters_without_the_site():
    for name in DOCUMENTED:
        if inspect.isfunction(found := pkgutil.resolve_name(name)):
            parameters = inspect.signature(found).parameters.values()
            bare = [inspect.Parameter(each.name, each.kind) for each in parameters if each.name != "self"]
            assert f"`{found.__name__}{inspect.Signature(bare)}`" in PAGES["python.md"]
