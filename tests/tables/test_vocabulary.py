import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfdsah.base.units import LENGTH, PRESSURE
from cfdsah.correlations.symbols import described
from cfdsah.tables.vocabulary import Term, Vocabulary, words_of

TERMS = {
    "depth": Term(("water tank depth", "head?"), dimension=LENGTH),
    "load": Term(("head?",), dimension=PRESSURE),
}
TANK = Vocabulary(TERMS, {"tank": "basin|vessel"}, "of the", ordered=False)


def found(header, unit=""):
    return [(each.name, each.unit) for each in TANK.matches(words_of(header), unit)][:1]


@given(st.permutations(["Water", "basin", "DEPTH", "of", "the"]), st.sampled_from([" ", "_", "-", ". "]))
def test_order_case_punctuation_and_idle_words_do_not_matter(words, gap):
    assert found(gap.join(words)) == [("depth", "")]
    assert found(gap.join([*words, "mm"])) == [("depth", "mm")]
    assert found(gap.join([*words, "Pa"])) == found(gap.join([*words, "error"])) == []


def test_only_its_unit_settles_an_ambiguous_word():
    assert [found("head"), found("head_m"), found("head", "kPa")] == [[], [("depth", "m")], [("load", "")]]


@pytest.mark.parametrize("header", ["e/P", "r/e", "Pe", "Fr", "red", "W", "roughness Re", "Nu_0", "angle"])
def test_a_header_that_only_resembles_a_symbol_is_none(header):
    assert described(header) is None
