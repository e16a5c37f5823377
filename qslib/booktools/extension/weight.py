"""Two heavy things that the theme sends with every page: 1,400 icons, and the search's index."""

import re
from pathlib import Path

from fontTools import subset
from sphinx.application import Sphinx

_ALL_ICONS = "vendor/fontawesome/webfonts/fa-solid-900.ttf"
# They serve the theme's search-as-you-type, which is off. The page of results has its own copies.
_SEARCH_SCRIPTS = re.compile(
    r'<script src="[^"]*\b(searchtools|language_data|searchindex)\.js"></script>'
)


def _write_our_icons(static: Path) -> None:
    """Those that book.css lists. For any other, a browser falls back on the theme's whole font."""
    (listed,) = re.findall(r"unicode-range: ([^;]*);", (static / "book.css").read_text("utf-8"))
    options = subset.Options(flavor="woff")
    chooser = subset.Subsetter(options)
    chooser.populate(unicodes=subset.parse_unicodes(listed))
    with subset.load_font(static / _ALL_ICONS, options) as font:
        chooser.subset(font)
        subset.save_font(font, static / "icons.woff", options)


def _drop_search_scripts(site: Path) -> None:
    for page in (site / "book").rglob("*.html"):
        page.write_text(_SEARCH_SCRIPTS.sub("", page.read_text("utf-8")), "utf-8")


def _lighten(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        _write_our_icons(Path(app.outdir, "_static"))
        _drop_search_scripts(Path(app.outdir))


def setup(app: Sphinx) -> None:
    app.connect("build-finished", _lighten)
