"""Fit a student's notebook to its handout, without losing anything that the student wrote."""

from copy import deepcopy

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell

from .cells import defined_in, describe, lines_of, name_of, role_of
from .handout import Handout
from .outputs import PASSED, shows_a_pass
from .records import Findings

# A cell that has lost its name is taken for a locked one if it has this share of that one's text.
_LIKENESS = 0.6
# A stub put back in its place could overwrite an answer that the student gave elsewhere.
_NO_ANSWER = "# This cell was not in the notebook that was handed in."
_ELSEWHERE = "# The answer is in a cell above."
# Comments this long, beside a blank written answer, may be that answer.
_WORDS_OF_AN_ESSAY = 40
_NEW_CELL = {"code": new_code_cell, "markdown": new_markdown_cell}


def mend(notebook: NotebookNode, handout: Handout) -> Findings:
    """Leave exactly one of each of the handout's named cells, and say what that took."""
    mender = _Mender(notebook, handout)
    mender.find_cells()
    mender.put_back_missing_cells()
    mender.move_tests_below_their_answers()
    mender.restore_named_cells()
    mender.point_out_loose_writing()
    notebook.cells, notebook.nbformat_minor = mender.cells, handout.notebook.nbformat_minor
    # An editor's own metadata, such as Colab's for widgets, can keep Formgrader from showing it.
    notebook.metadata = deepcopy(handout.notebook.metadata)
    for number, cell in enumerate(notebook.cells):
        cell.id = name_of(cell) if role_of(cell) else f"cell-{number}"
    return mender.findings


def _bare(cell_type: str, source: str) -> NotebookNode:
    """Without metadata, in which a tag could make Jupyter skip the cell."""
    return _NEW_CELL.get(cell_type, new_raw_cell)(source)


class _Mender:
    def __init__(self, notebook: NotebookNode, handout: Handout) -> None:
        self.handout = handout
        self.originals = handout.notebook.cells
        self.named = [original for original in self.originals if role_of(original)]
        self.findings = Findings()
        self.cells: list[NotebookNode] = []
        self.claimed: dict[str, str] = {}  # by a cell's new id, the name that it came with
        self.found: dict[str, NotebookNode] = {}  # by an original's name, the cell that counts
        self.passed: set[str] = set()  # the new ids of the cells whose saved output shows no error
        for cell in notebook.cells:
            bare = _bare(cell.cell_type, cell.source)
            if cell.cell_type == "markdown" and "attachments" in cell:
                bare.attachments = cell.attachments
            self.cells.append(bare)
            self.claimed[bare.id] = name_of(cell)
            if shows_a_pass(cell):
                self.passed.add(bare.id)

    def find_cells(self) -> None:
        """By name if it can, then by text, and then by what a cell defines or where it stands."""
        for original in self.named:
            self._find_by_name(original)
        nameless = [each for each in self.named if name_of(each) not in self.found]
        for original in self.originals:
            self._find_by_text(original)
        for original in self.named:
            if role_of(original) in ("given", "test"):
                self._find_by_likeness(original)
        for original in self.named:
            if role_of(original) == "answer":
                self._find_by_definition(original)
        for original in self.named:
            if role_of(original) in ("answer", "written"):
                self._find_by_place(original)
        if found := [name_of(each) for each in nameless if name_of(each) in self.found]:
            which = "all" if len(found) == len(self.named) else ", ".join(found)
            self.findings.doubts.append(f"cells without names were found by their text: {which}.")

    def put_back_missing_cells(self) -> None:
        missing = [each for each in self.named if name_of(each) not in self.found]
        for original in missing:
            role = role_of(original)
            place = self._after_previous(original)
            if role == "test":  # as late as it can, in case the answer is in a new cell
                place = max(place, self._before_next(original))
            cell = _bare(original.cell_type, _NO_ANSWER if role == "answer" else original.source)
            self.cells.insert(place, cell)
            self.found[name_of(original)] = cell
        if missing:
            names = ", ".join(map(name_of, missing))
            self.findings.doubts.append(f"missing cells were put back: {names}.")

    def move_tests_below_their_answers(self) -> None:
        above = None  # the latest answer, or the latest test that was moved below it
        for original in self.named:
            cell = self.found[name_of(original)]
            if role_of(original) == "answer":
                above = cell
            elif role_of(original) == "test" and above and self._place(cell) < self._place(above):
                self.cells.remove(cell)
                self.cells.insert(self._place(above) + 1, cell)
                self.findings.doubts.append(f"{describe(original)} was moved below its answer.")
                above = cell

    def restore_named_cells(self) -> None:
        for original in self.named:
            cell = self.found[name_of(original)]
            restored = _bare(original.cell_type, cell.source)
            if cell.cell_type != original.cell_type:
                change = f"had been turned into {cell.cell_type}, and was turned back"
                self.findings.doubts.append(f"{describe(original)} {change}.")
            elif "attachments" in cell:
                restored.attachments = cell.attachments
            if role_of(original) in ("given", "test"):
                restored.source = original.source
                self._keep_edit(cell, original)
            restored.metadata = deepcopy(original.metadata)
            if role_of(original) == "test" and cell.id in self.passed:
                restored.metadata[PASSED] = True
            self.cells[self._place(cell)] = self.found[name_of(original)] = restored

    def point_out_loose_writing(self) -> None:
        """nbgrader gives a blank written answer 0 unseen, wherever else the words may be."""
        essays = [self.found[name_of(each)] for each in self.named if role_of(each) == "written"]
        blank = [essay for essay in essays if not self.handout.is_students(essay)]
        tests = [self._place(cell) for cell in self.cells if role_of(cell) == "test"]
        # Below the last test, a code cell too may hold the words, as comments or as a string.
        start = max(tests, default=0) if blank else len(self.cells)
        loose = [
            cell
            for place, cell in enumerate(self.cells)
            if not role_of(cell)
            and self.handout.is_students(cell)
            and (cell.cell_type != "code" or place > start)
        ]
        if blank and not loose:
            loose = [cell for cell in self.cells if self._comment_words(cell) >= _WORDS_OF_AN_ESSAY]
        if not loose:
            return
        others = f", and {len(loose) - 1} more above it" if loose[1:] else ""
        where = f"there is writing outside the written answer, in {describe(loose[-1])}{others}."
        if blank or not essays:
            self.findings.checks.append(f"{where} Read it in Formgrader, and give the mark.")
        else:
            self.findings.notes.append(f"{where} Read it when you mark the written answer.")

    def _comment_words(self, cell: NotebookNode) -> int:
        comments = [line.partition("#")[2] for line in lines_of(cell)]
        return len(" ".join(comments).split()) if self.handout.is_students(cell) else 0

    def _keep_edit(self, cell: NotebookNode, original: NotebookNode) -> None:
        """The student's version goes first, so that the locked one has the last word."""
        if lines_of(cell) in self.handout.texts:
            return
        added = [line for line in lines_of(cell) if line not in lines_of(original)]
        if not added:
            outcome = "put back"
        elif original.cell_type == "code":
            self.cells.insert(self._place(cell), _bare("code", cell.source))
            outcome = "run as the student left it, and then as released"
        else:
            self.cells.insert(self._place(cell) + 1, _bare("markdown", "\n".join(added)))
            outcome = "put back, with the student's words below it"
        self.findings.doubts.append(f"{describe(original)} was edited. It was {outcome}.")

    def _find_by_name(self, original: NotebookNode) -> None:
        name = name_of(original)
        copies = [cell for cell in self.cells if self.claimed[cell.id] == name]
        if not copies:
            return
        # The last copy that the student worked on counts. Untouched spares could undo it.
        changed = [cell for cell in copies if self.handout.is_students(cell)]
        self.found[name] = (changed or copies)[-1]
        for cell in copies:
            if cell not in changed and cell is not self.found[name]:
                self.cells.remove(cell)
        if copies[1:]:
            self.findings.doubts.append(f"{describe(original)} was duplicated, and marked once.")

    def _find_by_text(self, original: NotebookNode) -> None:
        lines = lines_of(original)
        self._take(original, [cell for cell in self._free() if lines_of(cell) == lines])

    def _find_by_likeness(self, original: NotebookNode) -> None:
        lines = set(lines_of(original))

        def shared(cell: NotebookNode) -> int:
            return sum(map(len, lines.intersection(lines_of(cell))))

        alike = [cell for cell in self._free() if shared(cell) > _LIKENESS * sum(map(len, lines))]
        self._take(original, sorted(alike, key=shared, reverse=True))

    def _find_by_definition(self, original: NotebookNode) -> None:
        """An answer in a new cell also takes the place of a stub that was left untouched."""
        name, asked = name_of(original), defined_in(original)
        stub = self.found.get(name)
        if not asked or (stub and self.handout.is_students(stub)):
            return
        own = [cell for cell in self.cells if self.handout.is_students(cell)]
        answers = [cell for cell in own if cell.cell_type == "code" and asked <= defined_in(cell)]
        if not answers:
            return
        answer = answers[-1]
        if answer not in self._free():  # it holds another answer too, and cannot have two names
            place = max(self._place(answer) + 1, self._after_previous(original))
            answer = _bare("code", _ELSEWHERE)
            self.cells.insert(place, answer)
        self.found[name] = answer
        if stub:
            self.cells.remove(stub)
            self.findings.doubts.append(f"the answer to {describe(original)} was in another cell.")

    def _find_by_place(self, original: NotebookNode) -> None:
        gap = self.cells[self._after_previous(original) : self._before_next(original)]
        own = [cell for cell in self._free() if cell in gap and self.handout.is_students(cell)]
        self._take(original, [cell for cell in own if cell.cell_type == original.cell_type])

    def _take(self, original: NotebookNode, candidates: list[NotebookNode]) -> None:
        if candidates:
            self.found.setdefault(name_of(original), candidates[0])

    def _free(self) -> list[NotebookNode]:
        taken = {cell.id for cell in self.found.values()}
        return [cell for cell in self.cells if cell.id not in taken]

    def _place(self, cell: NotebookNode) -> int:
        return self.cells.index(cell)

    def _places(self, originals: list[NotebookNode]) -> list[int]:
        names = [name for name in map(name_of, originals) if name in self.found]
        return [self._place(self.found[name]) for name in names]

    def _after_previous(self, original: NotebookNode) -> int:
        earlier = self._places(self.originals[: self.originals.index(original)])
        return earlier[-1] + 1 if earlier else 0

    def _before_next(self, original: NotebookNode) -> int:
        later = self._places(self.originals[self.originals.index(original) + 1 :])
        return later[0] if later else len(self.cells)
