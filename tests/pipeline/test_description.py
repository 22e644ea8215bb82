"""kcolor rewrites its own part of a description, and never the user's."""

from hypothesis import given
from hypothesis import strategies as st

from kcolor.pipeline.config.values import digest
from kcolor.pipeline.tracking.description import merged_description

LINKS = "[The arms' mean curves](#/experiments/1/runs?a) · [The trials against their settings](#/experiments/1/runs?b)"


def ours(k):
    return f"**Best k = {k}. Tuned against default on fresh seeds, gain: +1.00, p=0.031.** Trial {k}.\n\n| a |\n|---|"


def users_part(description):
    return description.partition("[kcolor]: #")[2].partition("\n\n")[2]


def test_it_keeps_what_the_user_wrote_wherever_they_wrote_it():
    first = merged_description(ours(5), "")
    edited = "Above.\n" + first.replace("| a |", "| a |\nBetween.").replace("Trial 5.", "Trial 5. Wow!")
    second = merged_description(ours(6), edited + "\n\nBelow,\n\n\n    indented.")
    assert second.startswith(ours(6)) and "k = 5" not in second
    assert users_part(second) == "Above.\nWow!\n\nBetween.\n\nBelow,\n\n\n    indented."
    assert merged_description(ours(6), second) == second
    assert users_part(merged_description(ours(7), second.replace("\n", "\r\n"))).split() == users_part(second).split()


@given(st.lists(st.lists(st.sampled_from([*ours(0).split("\n"), *ours(1).split("\n"), "Mine.", "  x"])), max_size=5))
def test_after_any_rewrites_it_has_one_part_of_ours_and_all_lines_of_the_users(additions):
    description, written = merged_description(ours(0), ""), []
    for k, lines in enumerate(additions):
        written += filter(None, lines)
        description = merged_description(ours(k), "\n".join([description, *lines]))
        assert description.startswith(ours(k))
        assert list(filter(None, users_part(description).split("\n"))) == written


def test_the_first_releases_sentence_goes():
    old = "Best k = 14. Tuned against default on fresh seeds, gain: +0.88 [+0.75, +1.01], p=3.8e-06. Mine."
    assert users_part(merged_description("New.", old)) == "Mine."


def test_the_second_releases_text_goes_with_the_headlines_that_it_piled_up():
    headline = f"**Best k = 13. Tuned against default on fresh seeds, no gain: the baseline won.** Trial 0 of 9 {LINKS}"
    old = [
        headline,
        "| a |",
        f"[kcolor]: # ({digest(headline)} {digest('| a |')})",
        f"** A tuned step takes 0.81 times the default's seconds.** Trial 1 of 2 won, with a score of 13.42. {LINKS}",
        f"**** Trial 0 (the baseline) of 3 won, with a score of 13.40. {LINKS}",
        "| a |",
        "Mine.",
    ]
    assert users_part(merged_description("New.", "\n\n".join(old))) == "| a |\n\nMine."


def test_when_room_is_short_our_part_gives_way():
    long = ours(5) + "\n" + "row " * 1000
    assert merged_description(long, "x" * 7000).startswith(ours(5).partition("\n")[0] + "\n\n[kcolor]")
    assert merged_description(long, merged_description("Old.", "") + "\n" + "x" * 7900) == "x" * 7900
