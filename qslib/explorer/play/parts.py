"""The empty parts of a playground, put together into a fragment of HTML. Its script fills them.

The controls are marked "scripted", and are left out of print.
"""

import json
import re
from collections.abc import Collection
from functools import cache, partial
from xml.etree.ElementTree import Element

from ...maths.base.validation import MIN_SHARE
from ...plots.palette import COLOURS, gene_colour, node_colour, node_dashes
from .. import page
from ..markup import canvas, prefixed_tag
from .still import Scene, Still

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
_DASH_PIXELS = 2  # the width of a line, which is the unit of its dashes
_PICTURE_PIXELS = 512  # the width of the still picture, as shown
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


def _organism(**state: object) -> Element:
    """As in the dish. It has room for three genes, since the reader may add one."""
    return tag("span.sample", tag("i", *(tag("b") for _ in range(MAX_GENES)), **state))


def _line_style(node: int) -> str:
    """The script sets the colours, which depend on how many genes there are."""
    dashes = " ".join(str(_DASH_PIXELS * length) for length in node_dashes(node))
    return f"--c:var(--node-{node});--dash:{dashes or 'none'}"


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
    label = "A dish of 100 organisms. A working gene is a coloured bead; a broken one is grey."
    key = tag(
        "div.key",
        tag("span", _organism(data_node=0), "organism"),
        tag("span", tag("span.speck"), "broken gene"),
        tag("span.dead-key", _organism(data_node=7, data_dead=""), "lethal"),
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


def _lines(has_rival: bool, needs_key: bool) -> Element:
    """It has room for eight nodes and then a rival: a line, a label, and a thread between them."""
    rows = [(_line_style(node), _organism(data_node=node)) for node in range(2**MAX_GENES)]
    if has_rival:
        rows.append(("--c:var(--ink);--dash:none", tag("b", "rival")))
    labels, threads, nodes = [], [], []
    for style, name in rows:
        labels.append(tag("div.label", name, tag("span.value"), style=style))
        threads.append(tag("path.leader", style=style))
        shapes = (tag(f"path.{name}") for name in ("under", "lead", "line", "grip"))
        nodes.append(tag("g.node", *shapes, style=style))
    plot = tag(
        "div.plot",
        tag("span.shelf", "lethal"),
        canvas(tag("path.rules")),
        tag("div.drawn", canvas(tag("path.cuts"), *nodes)),
        tag("div.cursor", tag("i.ring") if has_rival else None, tag("i")),
        tag("div.heights", aria_hidden="true"),
        tag("div.widths", aria_hidden="true"),
        tag("span.axis", "mutation rate μ"),
        role="img",
        aria_label="Effective fitness against μ, with a line for each set of broken genes",
    )
    chart = tag(
        "div.chart",
        tag("span.over-labels", "Fitness"),
        tag("b.over-plot", "Effective fitness"),
        tag("div.labels", *labels),
        tag("div.threads", canvas(*threads)),
        plot,
    )
    hint = tag(
        "div.hint",
        tag("span.so-far", "The lines appear as you raise μ. "),
        "The highest line wins.",
        tag("span.scripted.in-full", " Drag one up or down."),
    )
    return tag("div.lines", chart, _gene_key() if needs_key else None, hint)


def _gene_key() -> Element:
    """What the beads in the lines' labels mean, where there is no crowd to say so."""
    genes = (
        tag(f"span.named.gene-{gene}", tag("span.bead"), tag("span.name"))
        for gene in range(MAX_GENES)
    )
    return tag("div.key.gene-key", *genes, tag("span", tag("span.speck"), "broken"))


def _numbers(has_rival: bool) -> Element:
    return tag(
        "div.numbers",
        tag("span", "We win: ", tag("b.wins"), " ") if has_rival else None,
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
        group("fitness", "Fitness", [f"var(--node-{node})" for node in range(2**MAX_GENES)]),
        group("lengths", "Length", [gene_colour(gene) for gene in genes]),
        tag("div.problem", role="alert"),
        tag("div.buttons", *counts, _button("reset", "Reset")),
    )


def _rival() -> Element:
    return tag("div.rival.scripted", tag("div.dial"), tag("div.problem", role="alert"))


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


def _whole(parts: Collection[str], has_rival: bool, discover: bool) -> Element:
    projector = tag("div.tools.scripted", _button("projector", "Full screen"))
    box = tag("input", type="checkbox", autocomplete="off")
    everything = tag("label.everything.scripted", box, "Show everything")
    return tag(
        "div.whole",
        tag("div.problem.bad-link", role="alert") if "link" in parts else None,
        _head(parts),
        _rival() if has_rival else None,
        tag(
            "div.stage",
            _crowd() if "crowd" in parts else None,
            _lines(has_rival, "crowd" not in parts) if "lines" in parts else None,
        ),
        tag(
            "div.foot",
            _numbers(has_rival) if "numbers" in parts else None,
            everything if discover else None,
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


def _still(still: Still) -> Element:
    """Jupyter strips styles and scripts from a notebook that is not trusted, and leaves this."""
    source = f"data:image/png;base64,{still.png}"
    image = tag("img", src=source, alt=still.alt_text, width=_PICTURE_PIXELS)
    image.set("class", "qp-picture qslib-still")
    advice = "To see the playground, trust this notebook or run this cell again."
    return tag("div.still", image, tag("p.caption", still.caption), tag("p.advice", advice))


def fragment(
    scene: Scene, mu_max: float | None, parts: Collection[str], discover: bool, still: Still
) -> str:
    network, rival = scene.landscape, scene.rival
    start = {
        "fitness": network.fitness.tolist(),
        "lengths": network.lengths.tolist(),
        "genes": network.genes,
        "rival": None if rival is None else rival.fitness.tolist(),
        "mu": scene.mu,
    }
    settings = {
        "start": start,
        "muMax": mu_max,
        "discover": discover,
        "limits": {**LIMITS, "share": MIN_SHARE},
        "colours": [
            [node_colour(node, genes) for node in range(2**genes)]
            for genes in range(1, MAX_GENES + 1)
        ],
    }
    variables = {
        "accent": COLOURS[0],
        "accent-light": COLOURS[5],
        "good": COLOURS[2],
        "bad": COLOURS[3],
        **{f"gene-{gene}": gene_colour(gene) for gene in range(MAX_GENES)},
    }
    # The picture comes last, so that the playground does not wait for it.
    root = tag(
        "div",
        tag("style", page.compact(page.asset("play/style.css"))),
        _whole(parts, rival is not None, discover),
        tag("script", f'(() => {{\n"use strict";\n{script()}\nstartPlaygrounds();\n}})();'),
        _still(still),
        role="group",
        aria_label="Playground of the error cascade",
        style=";".join(f"--{name}:{value}" for name, value in variables.items()),
        data_settings=json.dumps(settings, separators=(",", ":")),
    )
    # MathJax must leave gene names such as "$x$" alone.
    root.set("class", "qslib-playground mathjax_ignore tex2jax_ignore")
    return page.serialized(root)
