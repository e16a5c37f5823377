"""The class list, roster.csv, with the headings that `nbgrader db student import` takes."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass, fields
from pathlib import Path

from .records import Sender

ROSTER = "roster.csv"
_SYNONYMS = {"student_id": "id", "surname": "last_name", "email_address": "email"}
# An ID names a folder, which nbgrader then finds by a glob pattern.
_UNFIT_FOR_A_FOLDER = re.compile(r'^\.|[\\/:*?"<>|\[\]\0-\x1f]')


class RosterError(ValueError):
    pass


def folded(text: str) -> str:
    """For comparing IDs, in which capitals and outer spaces make no difference."""
    return unicodedata.normalize("NFC", text.strip().casefold())


@dataclass(frozen=True)
class Person:
    id: str
    last_name: str = ""
    first_name: str = ""
    email: str = ""
    lms_user_id: str = ""  # or several, with spaces between

    @property
    def listed_name(self) -> str:
        """As in "Doe, Jan"."""
        return ", ".join(filter(None, [self.last_name, self.first_name]))

    def ids(self) -> set[str]:
        """Whatever this student might fairly type as their ID."""
        known = self.id, *self.lms_user_id.split(), self.email, self.email.partition("@")[0]
        return {folded(each) for each in known if each}

    def is_called(self, name: str) -> bool:
        """Moodle writes "Jan Doe" or "Doe Jan", and Canvas "doejan"."""
        first, last = _letters(self.first_name), _letters(self.last_name)
        return bool(first + last) and _letters(name) in (first + last, last + first)

    def is_shortened_to(self, name: str) -> bool:
        """Whether `name` is made of their first and last names' words, all or some, in any order.

        Canvas takes a name's last word for the surname, so Jan van der Berg is `bergjanvander`.
        """
        first, last = _words(self.first_name), _words(self.last_name)
        rest, used = _letters(name), set()
        for word in sorted(first + last, key=len, reverse=True):
            if word in rest:
                rest = rest.replace(word, " ", 1)
                used.add(word)
        return not rest.strip() and bool(used.intersection(first) and used.intersection(last))

    def may_be_called(self, name: str) -> bool:
        """Either may have a part that the other lacks. A row with no name fits any."""
        first, last = _letters(self.first_name.partition(" ")[0]), _letters(self.last_name)
        has_more = re.search(f"{first}.*{last}|{last}.*{first}", _letters(name))
        has_less = _letters(name) in _letters(self.first_name) + last or self.is_shortened_to(name)
        return bool(has_more) or has_less


HEADINGS = [each.name for each in fields(Person)]


class Roster:
    def __init__(self, people: list[Person]) -> None:
        self.people = people
        self._by_id = {folded(person.id): person for person in people}
        self._by_number = {number: each for each in people for number in each.lms_user_id.split()}

    def with_id(self, identifier: str) -> Person | None:
        return self._by_id.get(folded(identifier))

    def with_number(self, number: str) -> Person | None:
        return self._by_number.get(number)

    def sender(self, sender: Sender) -> Person | None:
        """The one student with whom neither the number nor the name disagrees."""
        holder, namesakes = self._claims(sender)
        if holder and namesakes:
            return holder if holder in namesakes else None
        if holder:  # an inexact name must fit nobody else as well, as a group's name would
            is_close = holder.is_shortened_to(sender.name)
            fits = Person.is_shortened_to if is_close else Person.may_be_called
            others = [each for each in self.people if each != holder and each.listed_name]
            is_shared = any(fits(each, sender.name) for each in others)
            return holder if fits(holder, sender.name) and not is_shared else None
        # Moodle's number is new in each assignment. In Canvas, another number is another person.
        possible = [
            each
            for each in self.people
            if each in namesakes
            or (each.is_shortened_to(sender.name) and (sender.by_moodle or not each.lms_user_id))
        ]
        if len(possible) != 1 or possible != namesakes:
            return None
        return namesakes[0] if sender.by_moodle or not namesakes[0].lms_user_id else None

    def doubt(self, sender: Sender) -> str:
        """What the name and the number each say, for a sender whom they do not settle."""
        holder, namesakes = self._claims(sender)
        named = [each for each in self.people if each.listed_name]
        near = [each for each in named if each in namesakes or each.may_be_called(sender.name)]
        fits = " and ".join(person.id for person in near) or "nobody"
        number = f"the number {sender.number} is {holder.id if holder else 'nobody'}'s"
        return f"in {ROSTER} the name {sender.name!r} fits {fits}, and {number}"

    def _claims(self, sender: Sender) -> tuple[Person | None, list[Person]]:
        """Who has the number, and who the name. An `id` may stand in for Canvas's number."""
        holder, same_id = self.with_number(sender.number), self.with_id(sender.number)
        if not holder and same_id and not same_id.lms_user_id and not sender.by_moodle:
            holder = same_id
        return holder, [person for person in self.people if person.is_called(sender.name)]


def read_roster(root: Path) -> Roster:
    """Empty if the course has none. Raises RosterError for one that cannot be trusted."""
    if not (root / ROSTER).exists():
        return Roster([])
    headings, *rows = _rows(root / ROSTER)
    keys = ["_".join(heading.lower().split()) for heading in headings]
    keys = [_SYNONYMS.get(key, key) for key in keys]
    if "id" not in keys:
        raise RosterError(f"{ROSTER} has no column id. Make its first row {','.join(HEADINGS)}")
    people = []
    seen: dict[tuple[str, str], int] = {}
    for number, row in enumerate(rows, start=2):
        if not any(row):
            continue
        where = f"Row {number} of {ROSTER}"
        if any(row[len(keys) :]):
            raise RosterError(f"{where} has too many cells. Put quotes round a name with a comma.")
        cells = {key: cell for key, cell in zip(keys, row, strict=False) if key in HEADINGS}
        if not cells.get("id") or _UNFIT_FOR_A_FOLDER.search(cells["id"]):
            raise RosterError(f"{where} needs an id that can name a folder, such as jdoe.")
        numbers = [("lms_user_id", each) for each in cells.get("lms_user_id", "").split()]
        for key, value in [("id", cells["id"]), *numbers]:
            if (earlier := seen.setdefault((key, folded(value)), number)) != number:
                raise RosterError(f"{where} repeats the {key} of row {earlier}. Change one.")
        people.append(Person(**cells))
    return Roster(people)


def _rows(path: Path) -> list[list[str]]:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise RosterError(f"{ROSTER} is not in UTF-8. Save it as CSV UTF-8.") from None
    separator = max(",;\t", key=text.partition("\n")[0].count)
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    return [[cell.strip() for cell in row] for row in rows] or [[]]


def _words(name: str) -> list[str]:
    return [letters for word in re.split(r"[\s-]+", name) if (letters := _letters(word))]


def _letters(name: str) -> str:
    """Without accents, spaces or punctuation, which an LMS may drop from a file's name."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))
