"""What a course's nbgrader_config.py switches on."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from nbgrader import preprocessors
from nbgrader.converters import Autograde
from traitlets.config import Config

from . import collecting, export, feedback, lateness, marking

_IN_PLACE_OF = {
    preprocessors.DeduplicateIds: marking.Mend,
    preprocessors.OverwriteCells: marking.RestoreTests,
    preprocessors.Execute: marking.Run,
}


def configure(c: Config, config_file: str) -> None:
    """Set nbgrader up for qslib's assignments. A later line of the file can change any of it."""
    # nbgrader sets off this harmless warning of its database library at every new submission.
    warnings.filterwarnings("ignore", message="Object of type <.*> not in session")

    # Lets a question hold its marking guide, so that the marker sees the guide.
    c.ClearMarkScheme.enforce_metadata = False

    c.ZipCollectApp.extractor_plugin = _dotted(collecting.SortByStudent)
    c.ZipCollectApp.collector_plugin = _dotted(collecting.TakeAsSorted)

    c.Autograde.exporter_class = _dotted(marking.Surveying)
    c.Surveying.optimistic_validation = True  # so that a notebook is mended before it is judged
    c.Autograde.pre_convert_hook = _dotted(marking.check_files)
    for steps in "sanitize_preprocessors", "autograde_preprocessors":
        usual = Autograde.class_traits()[steps].default()
        c.Autograde[steps] = [_dotted(_IN_PLACE_OF.get(step, step)) for step in usual]
    c.AssignLatePenalties.plugin_class = _dotted(lateness.LateWork)

    c.ExportApp.plugin_class = _dotted(export.Marks)

    c.GenerateFeedback.exporter_class = _dotted(feedback.NamedPage)
    c.GenerateFeedback.force = True  # or nbgrader would keep a page that shows an earlier mark

    # Formgrader warns unless it has an exchange folder, though a course needs none.
    exchange = Path(config_file).resolve().parent / ".exchange"
    with suppress(OSError):
        exchange.mkdir(exist_ok=True)
    c.Exchange.root = str(exchange)


def _dotted(plugin: Callable[..., object]) -> str:
    """Formgrader shows the settings as JSON, and warns if one is not plain data."""
    return f"{plugin.__module__}.{plugin.__name__}"
