"""Citations as plain Markdown, for notebooks, which have no bibliography and link to the DOI."""

import re
from functools import cache
from urllib.parse import quote

from pybtex.database import BibliographyData, parse_file

from .shipped import BOOK

_CITATION = re.compile(r"\{cite:([pt])\}`([^`]+)`")


@cache
def _references() -> BibliographyData:
    return parse_file(BOOK / "reference" / "references.bib", encoding="utf-8")


def _cited(key: str, form: str) -> str:
    if key not in _references().entries:
        raise ValueError(f"A page cites {key!r}. Add it to book/reference/references.bib.")
    entry = _references().entries[key]
    names = [" ".join(person.last_names).strip("{}") for person in entry.persons["author"]]
    authors = " and ".join(names) if len(names) <= 2 else f"{names[0]} et al."
    words = form.format(authors=authors, year=entry.fields["year"])
    doi = entry.fields.get("doi")
    return f"[{words}](https://doi.org/{quote(doi)})" if doi else words


def _in_words(match: re.Match[str]) -> str:
    keys = [key.strip() for key in match[2].split(",")]
    if match[1] == "t":
        return ", ".join(_cited(key, "{authors} ({year})") for key in keys)
    return "(" + "; ".join(_cited(key, "{authors}, {year}") for key in keys) + ")"


def written_out(text: str) -> str:
    """Each `cite:t` as “Eigen (1971)”, and each `cite:p` as “(Eigen, 1971)”."""
    return _CITATION.sub(_in_words, text)
