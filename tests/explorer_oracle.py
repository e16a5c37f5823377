"""What an explorer should say at each μ, worked out afresh through qslib's public functions.

A *reading* maps the name of each thing shown to its text at every stop of the slider.
A *record* says what was solved; the explorer leaves it in its cell's metadata.
"""

import re
from decimal import Decimal

import numpy as np

import qslib

_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_POSITIONS = {"envelope-height", "fitness-height", "place"}


def records(explorer):
    return explorer._repr_mimebundle_()[1]["qslib_explorer"]


def parsed(text):
    return Decimal(text.replace(" × 10", "e").replace("∞", "Infinity").translate(_LOWERED))


def rounds_to(value, text):
    """Whether `text` is `value` to its last digit. "0" and "∞" must be exact."""
    shown, exact = parsed(text), Decimal(value)
    if text in ("0", "∞") or exact.is_infinite():
        return shown == exact
    half = Decimal(5).scaleb(shown.as_tuple().exponent - 1)
    return abs(shown - exact) <= half + abs(exact) * Decimal("1e-12")


def assert_right(reading, record):
    assert record, "This landscape is too large to be recorded, so its slider cannot be checked."
    build = qslib.independent_genes if record["independent"] else qslib.Landscape
    landscape = build(record["fitness"], record["lengths"], record["genes"])
    options, mu = record["options"], np.array(record["mu"])
    state = qslib.equilibrium(landscape, mu, **options)
    cuts = qslib.cascade(landscape, **options).transitions
    if record["independent"]:
        intact = np.prod(1 - state.knocked_out, axis=1)
        mean = [Decimal(log).exp() for log in state.log_mean_fitness]
        gone = np.isinf(qslib.localization_lengths(landscape, mu))
        sources = [[frozenset(np.array(landscape.genes)[row].tolist())] for row in gone]
    else:
        mean, sources, intact = state.mean_fitness, state.sources, state.fractions[:, 0]
    dead = [value == 0 for value in mean]
    floor = record["death_rate"]
    doomed = [bool(floor) and value < floor * (1 - 1e-11) for value in mean]
    solved = {}

    def once(name, solve):
        return solved[name] if name in solved else solved.setdefault(name, solve())

    def distances():
        gene = record["gene"] or landscape.genes[0]
        last = sum(name.startswith("class-") for name in reading) - 1
        if record["time"] is None:
            found = qslib.hamming_distribution(landscape, mu, max_distance={gene: last})
            return found.marginal(gene)
        system = {"equations": "hamming", "max_distance": {gene: last}}
        states = [qslib.time_course(landscape, m, [record["time"]], **system).states[0] for m in mu]
        by_distance = np.moveaxis(np.array(states), 1 + landscape.genes.index(gene), 1)
        return by_distance.reshape(len(mu), last + 1, -1).sum(axis=2)

    def aside(stop):
        said = []
        if floor:
            level = "below" if doomed[stop] else "above"
            level = "equals" if np.isclose(float(mean[stop]), floor, rtol=1e-11, atol=0) else level
            said.append(f"{level} the death rate of {floor:.12g}")
        if record["roads"] and not dead[stop]:
            shut = [
                name for name, genes in record["roads"] if _road(genes, sources[stop]) == "closed"
            ]
            *others, last = dict.fromkeys(shut or [None])
            names = f"{', '.join(others)} and {last}" if others else last
            said.append(f"Closed: {names}." if shut else "No road is closed.")
        return said

    numbers = {
        "mu": lambda: mu,
        "mean": lambda *_: mean,
        "fraction": lambda n: state.fractions[:, int(n)],
        "lacking": lambda i: once("lacking", lambda: state.knocked_out)[:, int(i)],
        "length": lambda i: once("l", lambda: qslib.localization_lengths(landscape, mu))[:, int(i)],
        "class": lambda l: once("class", distances)[:, int(l)],
    }
    assert {"mu", "phase", "losses", "mean"} <= set(reading)
    kinds = {name.partition("-")[0] for name in reading}
    fitness_alone = kinds & {"envelope", "fitness"} and kinds.isdisjoint(
        ["fraction", "lacking", "class", "road"]
    )
    for name, texts in reading.items():
        kind, *index = name.split("-")
        assert len(texts) == len(mu), name
        if kind in numbers:
            for rate, value, text in zip(mu, numbers[kind](*index), texts, strict=True):
                is_right = value > 0.9999 if text == ">0.9999" else rounds_to(value, text)
                assert is_right, f"{name} at μ = {rate} is {value}, shown as {text}"
        elif kind == "crest":
            crests = once("class", distances).argmax(axis=1).tolist()
            assert [int(text.removesuffix(" or more")) for text in texts] == crests
        elif kind == "node":
            node, shares = landscape.node(int(index[0])), state.fractions[:, int(index[0])]
            pairs = zip(sources, shares, strict=True)
            assert texts == [
                "source" if node in s else "filled" if z else "empty" for s, z in pairs
            ]
        elif kind == "gene":
            gene = landscape.genes[int(index[0])]
            for text, nodes, died in zip(texts, sources, dead, strict=True):
                lacks = [gene in node for node in nodes]
                word = "lost" if all(lacks) else "partly lost" if any(lacks) else "kept"
                assert text == ("died out" if died else word), name
        elif kind == "points":
            _assert_points(texts, mu, record["points"][int(index[0])], index[1])
        elif kind == "phase":
            assert texts == [_phase(rate, cuts, record["discover"]) for rate in mu]
        elif kind == "road":
            assert texts == [_road(record["roads"][int(index[0])][1], nodes) for nodes in sources]
        elif kind == "aside":
            for stop, text in enumerate(texts):
                assert all(re.search(words, text) for words in aside(stop)), (text, aside(stop))
                if record["points"]:
                    _assert_working(text, mu[stop], record["points"][0])
        elif kind == "losses":
            rows = zip(texts, sources, dead, doomed, intact, strict=True)
            for text, nodes, died, dying, whole in rows:
                if dying and not died:
                    assert text == "The population dies out"
                else:
                    _assert_losses(text, nodes, died, landscape)
                if "No gene is lost" in text and not fitness_alone:
                    _assert_broken(text, 100 * (1 - whole))
        else:
            assert name in _POSITIONS, f"Nothing checks {name}."


def _road(genes, sources):
    passable = [not genes or any(gene not in node for gene in genes) for node in sources]
    return "open" if all(passable) else "partly closed" if any(passable) else "closed"


def _phase(mu, cuts, is_secret):
    on = np.flatnonzero(np.abs(cuts - mu) <= 1e-12 * mu)
    if len(on):
        return f"the transition from phase {on[0] + 1:,} to {on[0] + 2:,}"
    if is_secret:
        return f"phase {(cuts < mu).sum() + 1:,}"
    return (
        f"phase {(cuts < mu).sum() + 1:,} of {len(cuts) + 1:,}" if len(cuts) else "the only phase"
    )


def _assert_losses(text, sources, died, landscape):
    lost = frozenset().union(*sources)
    if died:
        assert text == "The population has died out"
    elif not lost:
        assert text.startswith("No gene is lost")
    elif text.startswith(("Every gene", "The intact genome")):
        assert sources[0] == set(landscape.genes)
    elif text.startswith("There are"):
        assert f" {len(sources):,} tied sources" in text
    elif len(sources) == 1 and len(lost) > 4:
        assert f" {len(lost):,} are lost" in text
    else:
        assert ("ither " in text) == (len(sources) > 1), text
        named = text.split(", and ")[0]
        assert all(gene in named for gene in lost) or " genes are lost, with" in named, text


def _assert_broken(text, percent):
    said = re.search(r"(no organism|under 1%|over 99%|\d+(?=%)).* a broken one$", text)[1]
    bounds = {"no organism": (0, 0), "under 1%": (0, 0.5), "over 99%": (99.5, 100)}
    least, most = bounds.get(said) or (int(said) - 0.5, int(said) + 0.5)
    assert least <= percent <= most, text


def _nearest(series, mu):
    return int(np.abs(np.array(series["mu"]) - mu).argmin())


def _assert_points(texts, mu, series, column):
    """Each stop shows the nearest point."""
    if column in ("mu", "mean"):
        values = series["mu" if column == "mu" else "mean_fitness"]
    else:
        values = [row[int(column)] for row in series["fractions"]]
    for rate, text in zip(mu, texts, strict=True):
        assert rounds_to(values[_nearest(series, rate)], text)


def _assert_working(text, mu, series):
    """The share of the points' population in which each gene works."""
    fractions = series["fractions"][_nearest(series, mu)]
    said = re.findall(r" in (under 1|over 99|\d+)%", text)
    assert 2 ** len(said) == len(fractions), text
    for gene, words in enumerate(said):
        percent = 100 * sum(z for node, z in enumerate(fractions) if not node >> gene & 1)
        least, most = {"under 1": (0, 0.5), "over 99": (99.5, 100), "0": (0, 1e-13)}.get(words) or (
            int(words) - 0.5,
            int(words) + 0.5,
        )
        assert least - 1e-9 <= percent <= most + 1e-9, text
