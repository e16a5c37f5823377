"""Links to the library page of release 0.1.0 still land on their entries.

That release named each class by its module, as in api.html#qslib.maths.envelope.Phase.sources.
The page now says `qslib.Phase.sources`, which stays the same wherever the class moves.
"""

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

# The module in which release 0.1.0 showed each class.
OLD_MODULES = {
    "Cascade": "qslib.maths.envelope",
    "Equilibrium": "qslib.maths.steady_state",
    "Explorer": "qslib.pictures.explorer",
    "GenomeEquilibrium": "qslib.maths.steady_state",
    "HammingDistribution": "qslib.maths.hamming",
    "IndependentGenes": "qslib.maths.genome",
    "Iteration": "qslib.maths.appendix_c",
    "Phase": "qslib.maths.envelope",
    "Population": "qslib.maths.population",
    "TimeCourse": "qslib.maths.dynamics",
}


def _add_old_anchors(app: Sphinx, doctree: nodes.document) -> None:
    for entry in doctree.findall(addnodes.desc_signature):
        for anchor in list(entry["ids"]):
            name = anchor.removeprefix("qslib.")
            class_name = name.partition(".")[0]
            if class_name in OLD_MODULES:
                entry["ids"].append(f"{OLD_MODULES[class_name]}.{name}")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _add_old_anchors)
