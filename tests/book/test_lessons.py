"""Every chapter is a lesson with the same parts."""

import re

import pytest

from qslib.booktools.chapters import chapters

TEXTS = {name: path.read_text(encoding="utf-8") for name, path in chapters().items()}
each_chapter = pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)


def boxes(kind, text):
    return re.findall(rf"^:::\{{{kind}\}}(.*?)^:::$", text, flags=re.M | re.S)


@each_chapter
def test_it_opens_with_a_question_a_picture_and_its_goals(text):
    opening = text.partition("\n## ")[0]
    assert re.search(r"^# .*\n\n\*[^?]+\?\*", opening, flags=re.M)
    assert "alt:" in opening
    (goals,) = boxes("goals", opening)
    assert "You will be able to" in goals and "**Read first:**" in goals


@pytest.mark.parametrize("name", TEXTS)
def test_what_to_read_first_comes_earlier_in_the_book(name):
    (goals,) = boxes("goals", TEXTS[name])
    needed = re.findall(r"\]\(([\w-]+)\.md", goals.partition("**Read first:**")[2])
    earlier = list(TEXTS)[: list(TEXTS).index(name)]
    assert set(needed) <= set(earlier)
    assert needed or not earlier


@each_chapter
def test_its_key_results_can_be_linked_to(text):
    results = boxes("key-result", text)
    assert results and all("\n:name: " in result for result in results)


@each_chapter
def test_a_prediction_is_followed_by_a_slider_and_then_by_its_answer(text):
    asked = re.findall(r"\{predict\}(.*?)\{answer\}", text, flags=re.S)
    assert len(asked) == text.count("{predict}") >= 1
    assert any(re.search(r"qslib\.(explore|playground)\(", between) for between in asked)


@each_chapter
def test_it_ends_with_three_takeaways_exercises_and_further_reading(text):
    (takeaways,) = boxes("takeaways", text)
    assert re.findall(r"^(\d)\. ", takeaways, flags=re.M) == ["1", "2", "3"]
    assert re.findall(r"^## (.*)", text, flags=re.M)[-2:] == ["Exercises", "Further reading"]
    assert "{cite:" in text.partition("## Further reading")[2]


def test_the_assignments_and_the_teachers_page_number_the_chapters_as_the_book_does():
    book = chapters()["the-idea"].parents[1]
    titles = [re.search(r"^# (.*)", text, flags=re.M)[1] for text in TEXTS.values()]
    for path in (book / "assignments").glob("*.md"):
        words = " ".join(path.read_text(encoding="utf-8").split())
        named = re.findall(r"Chapter (\d+), \*([^*]+)\*", words)
        assert named and all(titles[int(number) - 1] == title for number, title in named), path.name
    teaching = (book / "guides" / "teaching.md").read_text(encoding="utf-8")
    linked = re.findall(r"\[(\d+)\]\(\.\./chapters/([\w-]+)\.md\)", teaching)
    assert linked and all(list(TEXTS)[int(number) - 1] == name for number, name in linked)
