"""A link to the library page of an earlier release lands on the same entry today."""

from pkgutil import resolve_name

import pytest
from bs4 import BeautifulSoup
from released_files import RELEASES, frozen_text

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]


@pytest.mark.parametrize("release", RELEASES)
def test_each_anchor_is_on_the_page_once_and_at_the_entry_that_it_names(site, release):
    page = BeautifulSoup((site / "book" / "reference" / "api.html").read_bytes(), "html.parser")
    for anchor in frozen_text(release, "api-anchors.txt").split():
        places = page.find_all(id=anchor)
        assert len(places) == 1, anchor
        if anchor.startswith("qslib."):  # the others are those of headings
            entry = places[0] if places[0].name == "dt" else places[0].find_parent("dt")
            assert resolve_name(entry["id"]) is resolve_name(anchor), anchor
