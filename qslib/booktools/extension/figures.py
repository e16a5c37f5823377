"""The site's pictures: a twin of each figure for the dark theme, and each loaded only when needed.

book.css shows one of a figure's twins. A browser fetches no lazy picture that is hidden or far off.
"""

import io
import re
from base64 import b64decode
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np
from docutils import nodes
from PIL import Image
from sphinx.application import Sphinx

from ...plots.dark import darkened

_BEFORE_IMAGES_ARE_COLLECTED = 400  # Sphinx calls its handlers in this order, and its own are 500
# Every pixel is kept, in under half the bytes of a PNG. More effort would save just 3% more.
_WEBP: dict[str, Any] = {"lossless": True, "method": 1, "quality": 30}
_TWIN = re.compile(r'<img [^>]*src="[^"]*/(\w+-(?:light|dark)\.webp)"')
_INLINE_STILL = re.compile(r'(?<=<img )src="data:image/png;base64,([^"]*)"(?=[^>]*qp-picture)')


def _make_twins(app: Sphinx, doctree: nodes.document) -> None:
    parts = doctree.findall(nodes.container)
    outputs = [part for part in parts if part.get("nb_element") == "cell_code_output"]
    for image in [image for output in outputs for image in output.findall(nodes.image)]:
        drawn = Path(app.env.relfn2path(image["uri"])[1])
        if drawn.suffix != ".png":
            continue
        with Image.open(drawn) as file:
            light = np.asarray(file.convert("RGB"))
        dark = np.round(255 * darkened(light / 255)).astype(np.uint8)
        twins = []
        for theme, pixels in ("light", light), ("dark", dark):
            path = drawn.with_name(f"{drawn.stem}-{theme}.webp")
            Image.fromarray(pixels).save(path, **_WEBP)
            twin = image.deepcopy()
            twin["uri"] = image["uri"].replace(drawn.name, path.name)
            twin["classes"].append(f"qslib-{theme}")
            twins.append(twin)
        image.parent.replace(image, twins)


def _lazily(picture: Path | io.BytesIO) -> str:
    """An image's attributes. Its shape holds its place, so that the page does not jump."""
    with Image.open(picture) as file:
        return f'loading="lazy" style="aspect-ratio: {file.width} / {file.height}"'


def _load_lazily(app: Sphinx, _: str, __: str, context: dict[str, Any], ___: object) -> None:
    sources = {name: Path(app.srcdir, path) for path, (_, name) in app.env.images.items()}

    def twin(match: re.Match[str]) -> str:
        return f"{match[0]} {_lazily(sources[match[1]])}"

    def still(match: re.Match[str]) -> str:
        """A playground's picture becomes a file, which a reader with JavaScript never fetches."""
        png = b64decode(match[1])
        name = f"_images/{sha256(png).hexdigest()}.png"
        Path(app.outdir, name).parent.mkdir(exist_ok=True)
        Path(app.outdir, name).write_bytes(png)
        return f'src="{context["pathto"](name, 1)}" {_lazily(io.BytesIO(png))}'

    if "body" in context:
        context["body"] = _INLINE_STILL.sub(still, _TWIN.sub(twin, context["body"]))


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _make_twins, priority=_BEFORE_IMAGES_ARE_COLLECTED)
    app.connect("html-page-context", _load_lazily)
