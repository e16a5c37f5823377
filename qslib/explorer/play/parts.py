"""The empty parts of a playground, put together into a fragment of HTML. Its script fills them.

The controls are marked "scripted", and are left out of print.
"""

import json
import re
from collections.abc import Collection
from functools import cache, partial
from xml.etree.ElementTree import Element

from ...maths.base.validation import MIN_SHARE
from ...plots.palette import COLOURS, gene_colour, node_colour
from .. import page
from ..markup import canvas, prefixed_tag
from ..nodes import line_style
from .still import Scene, picture

MAX_GENES = 3  # eight lines are as many as can be told apart, labelled and dragged
# Far past any real case, and narrow enough for a slider to have a stop every few percent.
LIMITS = {"fitness": (1e-30, 1e30), "length": (1e-6, 1e12), "mu": (0, 1e6)}

USUAL_PARTS = ("crowd", "lines", "numbers", "sliders")
PARTS = (*USUAL_PARTS, "examples", "challenges", "link", "code", "projector")

_EXAMPLES = {
    "A single peak": "fitness=10,1&lengths=20&mu=1",
    "The paper's tie": "fitness=10,5,5,1&lengths=20,20&mu=2",
    "A lethal pair": "fitness=10,6,3,0&lengths=20,20&mu=2",
    "Independent genes": "fitness=10,8,6,4.8,4.5,3.6,2.7,2.16&lengths=20,20,20&mu=1",
}

# The title, task and hint for each goal of challenges.js.
_CHALLENGES = {
    "catastrophe": (
        "One catastrophe",
        "With two or three genes, lose them all in a single transition.",
        "Make each gene useless without the others: drag the middle lines down.",
    ),
    "comeback": (
        "A gene comes back",
        "Make a gene be lost, and then be kept again at a higher μ.",
        "Let a short gene be cheap to break, a long gene cost more, and both together cost a lot.",
    ),
    "seven": (
        "Seven transitions",
        "With three genes, give each of the eight lines a turn on top.",
        "Try lengths of 10, 20 and 40. Then go down the list of fitnesses, and lower each one "
        "by a larger factor than the last.",
    ),
}
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(.+)";$', re.M)

tag = partial(prefixed_tag, "qp")  # the explorer's styles pass these classes by


@cache
def script() -> str:
    """main.js and all that it imports, as one plain script. So their top-level names must differ.

    A module would wait for the whole page, and then push down the text below the playground.
    """
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        source = page.asset(f"play/{name}")
        for needed in _IMPORT.findall(source):
            if needed not in sources:
                add(needed)
        sources[name] = _IMPORT.sub("", source).replace("\nexport ", "\n")

    add("main.js")
    return page.compact("\n".join(sources.values()))


def _button(name: str, text: str) -> Element:
    return tag(f"button.{name}", text, type="button")


def _head(parts: Collection[str]) -> Element:
    """The sentence and the μ slider, which every playground has."""
    icons = (tag(f"path.{name}-icon", d=page.ICONS[name]) for name in ("play", "pause"))
    icon = tag("svg", *icons, viewBox="0 0 16 16", aria_hidden="true")
    slider = tag("input", type="range", min=0, autocomplete="off", aria_label="Mutation rate μ")
    rate = tag("b", "Mutation rate μ = ", tag("span.mu"))
    control = tag(
        "div.control",
        tag("button.play.scripted", icon, type="button", aria_label="Play", title="Play"),
        tag("div.rate", rate, tag("span.unit", " errors per copy")),
        tag("div.slider.scripted", tag("div.notches"), slider),
    )
    cheer = tag("div.cheer.scripted", role="status") if "challenges" in parts else None
    return tag("div.head", tag("div.sentence", tag("b"), tag("span")), control, cheer)


def _crowd() -> Element:
    """It has room for three genes, since the reader may add one."""

    def sample(**state: object) -> Element:
        return tag("span.sample", tag("i", *(tag("b") for _ in range(MAX_GENES)), **state))

    label = "A dish of 100 organisms. A working gene is a coloured bead; a broken one is grey."
    key = tag(
        "div.key",
        tag("span", sample(data_node=0), "organism"),
        tag("span", tag("span.speck"), "broken gene"),
        tag("span.dead-key", sample(data_node=7, data_dead=""), "lethal"),
    )
    tallies = (
        tag(
            f"div.tally.gene-{gene}",
            tag("span.name", tag("span.bead"), tag("span.noun", "Gene "), tag("b.gene")),
            " ",
            tag("span.fate"),
            tag("span.bar", tag("span")),
            tag("span.works", " works in ", tag("span.share")),
        )
        for gene in range(MAX_GENES)
    )
    plate = tag("div.plate", tag("div.dish", role="img", aria_label=label), key)
    return tag("div.crowd", plate, tag("div.tallies", *tallies))


def _lines() -> Element:
    """It has room for eight nodes: a line, a label, and a thread that joins them."""
    labels, threads, nodes = [], [], []
    for style in map(line_style, range(2**MAX_GENES)):
        labels.append(tag("div.label", tag("b"), tag("span"), style=style))
        threads.append(tag("path.leader", style=style))
        shapes = (tag(f"path.{name}") for name in ("under", "lead", "line", "grip"))
        nodes.append(tag("g.node", *shapes, style=style))
    plot = tag(
        "div.plot",
        tag("span.shelf", "lethal"),
        canvas(tag("path.rules"), tag("path.cuts"), *nodes),
        tag("div.cursor", tag("i")),
        tag("div.heights", aria_hidden="true"),
        tag("div.widths", aria_hidden="true"),
        tag("span.axis", "mutation rate μ"),
        role="img",
        aria_label="Effective fitness against μ, with a line for each set of broken genes",
    )
    chart = tag(
        "div.chart",
        tag("span.over-labels", "Broken genes"),
        tag("b.over-plot", "Effective fitness"),
        tag("div.labels", *labels),
        tag("div.threads", canvas(*threads)),
        plot,
    )
    hint = tag("div.hint", "The highest line wins.", tag("span.scripted", " Drag one up or down."))
    return tag("div.lines", chart, hint)


def _numbers() -> Element:
    return tag(
        "div.numbers",
        tag("span", "Mean fitness: ", tag("b.mean"), " "),
        tag("span", "Transitions: ", tag("b.how-many"), " "),
        tag("span.steps"),
    )


def _sliders() -> Element:
    def group(name: str, title: str, colours: list[str]) -> Element:
        rows = tag("div.dials", *(tag("div.dial", style=f"--c:{colour}") for colour in colours))
        return tag(f"div.{name}", tag("div.title", title), rows, role="group", aria_label=title)

    genes = range(MAX_GENES)
    counts = (_button("count", f"{n + 1} genes" if n else "1 gene") for n in genes)
    return tag(
        "div.sliders.scripted",
        group("fitness", "Fitness", [node_colour(node) for node in range(2**MAX_GENES)]),
        group("lengths", "Length", [gene_colour(gene) for gene in genes]),
        tag("div.problem", role="alert"),
        tag("div.buttons", *counts, _button("reset", "Reset")),
    )


def _examples() -> Element:
    buttons = (
        tag("button.example", title, type="button", data_link=link)
        for title, link in _EXAMPLES.items()
    )
    title = tag("span.title", "Examples")
    return tag("div.examples.scripted", title, *buttons, role="group", aria_label="Examples")


def _challenges() -> Element:
    cards = (
        tag(
            "div.challenge",
            tag("div.title", tag("span.goal", title), " ", tag("span.verdict")),
            tag("div", task),
            tag("details", tag("summary", "Hint", aria_label=f"Hint for {title.lower()}"), hint),
            data_goal=goal,
        )
        for goal, (title, task, hint) in _CHALLENGES.items()
    )
    return tag("div.challenges.scripted", *cards, role="group", aria_label="Challenges")


def _to_copy(name: str, title: str, button: str, text: Element) -> Element:
    note = tag("span.copied", role="status")
    return tag(f"div.{name}", tag("div.title", title, note, _button("copy", button)), text)


def _sharing(parts: Collection[str]) -> Element | None:
    link = _to_copy("link", "Share this example", "Copy link", tag("div.address"))
    code = _to_copy("code", "The same in Python", "Copy code", tag("div.python"))
    wanted = [element for name, element in (("link", link), ("code", code)) if name in parts]
    return tag("div.sharing.scripted", *wanted) if wanted else None


def _whole(parts: Collection[str]) -> Element:
    projector = tag("div.tools.scripted", _button("projector", "Full screen"))
    return tag(
        "div.whole",
        tag("div.problem.bad-link", role="alert") if "link" in parts else None,
        _head(parts),
        tag(
            "div.stage",
            _crowd() if "crowd" in parts else None,
            _lines() if "lines" in parts else None,
        ),
        tag(
            "div.foot",
            _numbers() if "numbers" in parts else None,
            projector if "projector" in parts else None,
        ),
        _sliders() if "sliders" in parts else None,
        _examples() if "examples" in parts else None,
        _challenges() if "challenges" in parts else None,
        _sharing(parts),
        tag("div.spoken", role="status"),
        data_crowd_alone="" if "crowd" in parts and "lines" not in parts else None,
        style="display:none",
    )


def fragment(scene: Scene, mu_max: float | None, parts: Collection[str]) -> str:
    network = scene.landscape
    start = {
        "fitness": network.fitness.tolist(),
        "lengths": network.lengths.tolist(),
        "genes": network.genes,
        "mu": scene.mu,
    }
    settings = {"start": start, "muMax": mu_max, "limits": {**LIMITS, "share": MIN_SHARE}}
    variables = {
        "accent": COLOURS[0],
        "accent-light": COLOURS[5],
        "good": COLOURS[2],
        "bad": COLOURS[3],
        **{f"gene-{gene}": gene_colour(gene) for gene in range(MAX_GENES)},
    }
    # Jupyter strips styles, drawings and scripts from a notebook that is not trusted. Only
    # style.css shows the picture or the whole, and hides the advice.
    root = tag(
        "div",
        tag("style", page.compact(page.asset("play/style.css"))),
        _whole(parts),
        tag("div.still", picture(scene.sweep(mu_max, parts)), style="display:none"),
        tag("p.advice", "To see the playground, trust this notebook or run this cell again."),
        tag("script", f'(() => {{\n"use strict";\n{script()}\nstartPlaygrounds();\n}})();'),
        role="group",
        aria_label="Playground of the error cascade",
        style=";".join(f"--{name}:{value}" for name, value in variables.items()),
        data_settings=json.dumps(settings, separators=(",", ":")),
        data_lm_suppress_shortcuts="true",  # or JupyterLab would take the arrow keys
    )
    # MathJax must leave gene names such as "$x$" alone.
    root.set("class", "qslib-playground mathjax_ignore tex2jax_ignore")
    return page.serialized(root)
