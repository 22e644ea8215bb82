"""kcolor rewrites its own part of a description, and never the user's."""

from hypothesis import given
from hypothesis import strategies as st

from kcolor.pipeline.tracking.description import description_tags
from kcolor.pipeline.tracking.names import DESCRIPTION, MAX_TAG

LINKS = "[The result](#/experiments/1/runs?a) · [The arms' mean curves](#/experiments/1/runs?b)"
RUNNING = f"Reload for the latest result.\n\n{LINKS}"


def ours(k):
    return f"**Best k = {k}. Tuned against default, gain: +{k}.00, p=0.031.**\n\n{LINKS}"


def saved(tags, text):
    return tags | {DESCRIPTION: text}


def test_it_keeps_what_the_user_wrote_wherever_they_wrote_it():
    tags = description_tags(ours(5), {})
    edited = "Above: " + ours(5).replace("= 5.", "= 5. Wow!").replace("\n", "\r\n") + "Below,\n\n\n    indented."
    tags = description_tags(ours(6), saved(tags, edited))
    assert tags[DESCRIPTION] == f"{ours(6)}\n\nAbove:\n\nWow!\n\nBelow,\n\n\n    indented."
    assert description_tags(ours(6), tags) == tags


def test_a_sentence_that_the_user_changed_is_theirs():
    tags = saved(description_tags(ours(5), {}), ours(5).replace("default,", "default (the paper's),"))
    rest = "Tuned against default (the paper's), gain: +5.00, p=0.031.**"
    assert description_tags(ours(6), tags)[DESCRIPTION] == f"{ours(6)}\n\n{rest}"


def test_a_note_saved_from_a_page_that_was_opened_earlier_brings_no_old_text_back():
    tags = {}
    for text in RUNNING, ours(5), RUNNING, ours(6):
        tags = description_tags(text, tags)
    for earlier in RUNNING, ours(5):
        assert description_tags(ours(7), saved(tags, f"{earlier} Mine."))[DESCRIPTION] == f"{ours(7)}\n\nMine."


@given(st.lists(st.lists(st.sampled_from([*ours(0).split("\n"), ours(1), "Mine.", "  x", "**", "·"])), max_size=5))
def test_after_any_rewrites_it_has_one_part_of_ours_and_all_lines_of_the_users(additions):
    tags, written = description_tags(ours(0), {}), []
    for k, lines in enumerate(additions):
        written += filter(None, "\n".join(lines).split("\n"))
        tags = description_tags(ours(k), saved(tags, "\n".join([tags[DESCRIPTION], *lines])))
        assert tags[DESCRIPTION].startswith(ours(k))
        assert list(filter(None, tags[DESCRIPTION].removeprefix(ours(k)).split("\n"))) == written


def test_an_earlier_releases_text_goes():
    old = "Best k = 14. Tuned against default on fresh seeds, gain: +0.88 [+0.75, +1.01], p=3.8e-06. Mine."
    assert description_tags("New.", {DESCRIPTION: old})[DESCRIPTION] == "New.\n\nMine."


def test_when_room_is_short_our_part_gives_way():
    tags = {}
    for k in range(200):
        tags = description_tags(ours(k), tags)
    tags = description_tags(ours(5), saved(tags, "x" * 7990))
    assert tags[DESCRIPTION] == "x" * 7990 and max(map(len, tags.values())) <= MAX_TAG
