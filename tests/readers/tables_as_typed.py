"""One small network, in each layout, and a short way to write a table in a test."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "book" / "guides" / "examples"

# The examples' network. Bit i of the index says that gene i is out.
THREE = [1, 0.95, 0.8, 0.4, 0.7, 0.66, 0.62, 0.2]
# The network of most typed tables: the wild type, the first gene out, the second, and both.
TWO = [1, 0.9, 0.8, 0.5]


def example(name):
    return (EXAMPLES / name).read_text(encoding="utf-8")


def saved(folder, content, name="table.csv"):
    """A file that holds these bytes or this text, in which " / " ends a row."""
    if isinstance(content, str):
        content = content.replace(" / ", "\n").encode()
    (folder / name).write_bytes(content)
    return folder / name
