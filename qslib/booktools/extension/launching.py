"""The launch buttons lead to a page's notebook, where the theme would name its Markdown.

.ci/publish_notebooks keeps those notebooks on a branch of their own, which _config.yml names.
"""

from typing import Any

from sphinx.application import Sphinx

_AFTER_THE_THEME = 600  # Sphinx calls its handlers in this order, and the theme's is 501


def _lead_to_notebooks(_: Sphinx, page: str, __: str, context: dict[str, Any], ___: object) -> None:
    for group in context.get("header_buttons", ()):
        if group.get("label") == "launch-buttons":
            for button in group["buttons"]:
                if "url" in button:
                    button["url"] = button["url"].replace(f"{page}.md", f"{page}.ipynb")


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", _lead_to_notebooks, priority=_AFTER_THE_THEME)
