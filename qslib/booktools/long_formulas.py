"""A chapter breaks a long formula into lines that fit a phone. A wider page joins them again."""

import re

_LINES = re.compile(r"\s*\\begin\{(aligned|gathered)\}\n(.*)\n\\end\{\1\}(.*)", re.S)
_LINE_END = re.compile(r" *\\\\\n")
_INDENT = re.compile(r"^& *(\\q?quad *)?")


def in_one_line(formula: str) -> str | None:
    """The formula without its breaks, or None if it has none, or its lines are a table's rows."""
    if not (match := _LINES.fullmatch(formula)):
        return None
    kind, body, tag = match.groups()
    lines = _LINE_END.split(body)
    if kind == "gathered":
        return r" \qquad ".join(lines) + tag
    if not all(line.startswith("&") for line in lines[1:]):
        return None
    whole = re.sub(r"(\{\})?&", "", lines[0], count=1)
    for line in lines[1:]:
        line = _INDENT.sub("", line)
        # After a product, the sign shows where the product's own factors end.
        whole += " " + (line if r"\prod" in whole else line.removeprefix(r"\times"))
    return whole + tag
