"""Rankings, on made-up values."""

from cfdsah.post.ranking import Rival, compare_rankings


def test_a_pair_is_kept_reversed_or_too_close_to_call():
    values = {"a": (1.4, 1.50), "b": (1.3, 1.20), "c": (1.2, 1.35), "d": (1.1, 1.19)}
    ranking = compare_rankings([Rival(name, *pair, 0.02, "smooth", 0.02) for name, pair in values.items()])
    assert ranking.reversed == (("b", "c"),)
    assert ranking.undecided == (("b", "d"),)
    assert ranking.kept == (("a", "b"), ("a", "c"), ("a", "d"), ("c", "d"))


def test_the_baselines_error_counts_only_where_they_differ():
    def ranking(baseline):
        return compare_rankings(
            [Rival("a", 1.3, 1.04, 0.02, "one", 0.03), Rival("b", 1.2, 1, 0.02, baseline, 0.03)]
        )

    assert ranking("one").kept == ranking("another").undecided == (("a", "b"),)
