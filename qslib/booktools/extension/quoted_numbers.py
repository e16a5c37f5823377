"""The `num` role, through which prose quotes a number that the chapter computed."""

from docutils import nodes
from myst_nb.ext.eval import EvalRoleAny
from sphinx.application import Sphinx

from ..parts import with_true_minus

_KEY = "qslib_numbers"


class Number(EvalRoleAny):
    """{num}`mu:.2f` is replaced by f"{mu:.2f}", as the chapter's kernel works it out."""

    text: str

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        # A bare expression would show nothing after a cell that ends in a semicolon.
        self.text = f'display(f"""{{{self.text}}}""")'
        found, messages = super().run()
        text = "".join(node.astext() for node in found).strip("'\"")
        env = self.document.settings.env
        env.metadata[env.docname].setdefault(_KEY, []).append(text)
        return [nodes.Text(with_true_minus(text))], messages


def numbers_of(app: Sphinx, page: str) -> list[str]:
    """The numbers that a page quoted, in order."""
    return list(app.env.metadata[page].get(_KEY, ()))


def setup(app: Sphinx) -> None:
    app.add_role("num", Number())
