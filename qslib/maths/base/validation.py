"""Size limits, and the small validators that enforce them.

A validator raises a ValueError in two parts. *What* names the value at fault, or its
*place* does if it is in an array. The *fix* tells the user what to do about it.
"""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, MappingView, Sequence, Set
from numbers import Rational, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .labels import by_gene, is_pandas
from .labels import labelled as labelled
from .tables import listed

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Progress = Callable[[Sequence[Any]], Iterable[Any]]

# These limits are choices. A float takes 8 bytes.
MAX_GENES = 24  # an array with one float a node then takes 134 MB
MAX_VALUES = 2**25  # numbers in one result, such as nodes times values of μ: 268 MB
MIN_SHARE = 1e-9  # of the genome, for the shortest gene; keeps lengths clear of TIE_TOLERANCE
_LONGEST_SHOWN = 10**18  # a message spells out no size from here on


def require_list(values: Any, what: str) -> None:
    """Refuse the collections that numpy would take for a single object."""
    if isinstance(values, Iterator | MappingView):
        raise ValueError(f"{what}: got a {type(values).__name__}. Wrap it in list(...).")
    if isinstance(values, Set):
        raise ValueError(f"{what}: got a set, which has no order. Give a list.")


def numbers(values: Any, what: str) -> Floats:
    """A new array of floats. None becomes NaN, for the caller to report by place."""
    try:
        given = np.asarray(values)
        if given.dtype.kind in "cmM":  # a cast would drop the imaginary part, or the unit
            raise TypeError(f"a value is {given.dtype}")
        array = given.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        require_list(values, what)
        raise ValueError(f"{what} must be real numbers ({error}). Correct that value.") from None
    if np.ma.isMaskedArray(values):
        array[np.ma.getmaskarray(values)] = np.nan
    if given.dtype.kind not in "biuf" and any(isinstance(v, str | bytes) for v in given.flat):
        warnings.warn(
            f"{what}: text was read as numbers, with a point as the decimal mark. "
            "Convert it with float(), or read the table with qslib.read_landscape.",
            stacklevel=2,
        )
    return array


def require(good: Any, values: Floats, place: Callable[[int], str], fix: str) -> None:
    """Name the first of `values` that is not finite and `good`."""
    good = good & np.isfinite(values)
    if not good.all():
        first = int(np.argmin(good))
        value = values.flat[first]
        shown = "missing (NaN)" if np.isnan(value) else f"{value:.12g}"
        raise ValueError(f"{place(first)} is {shown}. {fix}")


def count(values: Any) -> int:
    """How many values there are, found without making an array of them."""
    return len(values) if isinstance(values, Sequence) else np.size(values)


def at_most(size: float, limit: int, what: str, fix: str) -> None:
    """Refuse a size that is past its limit."""
    if size > limit:
        shown = f"{size:,}" if size < _LONGEST_SHOWN else "more than 10^18"
        raise ValueError(f"This needs {shown} {what}; the limit is {limit:,}. {fix}")


def whole_number(value: Any, what: str, least: int) -> int:
    """The value as an int, with every digit kept, if it is whole and is `least` or more."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    is_finite = is_number and (isinstance(value, Rational) or math.isfinite(value))
    if not is_finite or value != int(value) or value < least:
        raise ValueError(f"{what} is {value!r}. Give a whole number, {least} or more.")
    return int(value)


def one_of(value: Any, what: str, choices: Iterable[str]) -> None:
    """Refuse a value that is not among the choices."""
    if value not in list(choices):
        raise ValueError(f"{what} is {value!r}. Choose from {listed(map(repr, choices))}.")


def mutation_rates(mu: Any, values_each: int) -> Floats:
    """μ as an array of no or one axis, if `values_each` numbers for each will fit."""
    fix = f"Pass at most {MAX_VALUES // values_each:,} values of μ at a time."
    at_most(count(mu) * values_each, MAX_VALUES, f"numbers ({values_each:,} for each μ)", fix)
    rates = numbers(mu, "The mutation rates μ")
    if isinstance(mu, bool) or getattr(mu, "dtype", None) == np.bool_:
        raise ValueError("μ is True or False. Give a number, or a list of numbers.")
    if rates.ndim > 1 or rates.size == 0:
        raise ValueError(f"μ has shape {rates.shape}. Give one number or a flat list of them.")
    require(rates >= 0, rates, lambda _: "The mutation rate μ", "Give a finite μ, 0 or more.")
    return rates


def one_mutation_rate(mu: Any) -> float:
    """μ as a float, for the functions that take no array of them."""
    rate = mutation_rates(mu, 1)
    if rate.ndim:
        raise ValueError(f"μ has {rate.size} values. Give one, and loop over the others.")
    return float(rate)


def names_in_order(genes: Iterable[Any]) -> tuple[str, ...]:
    """The names as text, if they come in an order and none is missing."""
    if isinstance(genes, str | bytes | set | frozenset) or not isinstance(genes, Iterable):
        raise ValueError(f"genes is {genes!r}. Give a list of names in order, like ['A', 'B'].")
    given = list(genes)
    for name in given:
        if not isinstance(name, str) and str(name) in ("None", "nan", "<NA>"):
            raise ValueError(f"A gene name is missing ({name}). Give each gene a name.")
    return tuple(map(str, given))


def gene_columns(genes: Any, *columns: Any) -> tuple[Any, ...]:
    """The names or None, and then each argument by gene, as `labels.by_gene` pairs them."""
    names = None if genes is None else names_in_order(genes)
    return names, *by_gene(genes if is_pandas(genes, "Series") else names, *columns)


def gene_names(genes: Iterable[Any] | None, count: int) -> tuple[str, ...]:
    """A distinct name for each of `count` genes: "1", "2", ... if none are given."""
    names = names_in_order(range(1, count + 1) if genes is None else genes)
    if len(names) != count:
        raise ValueError(f"There are {len(names)} names for {count} genes. Give one name a gene.")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise ValueError(f"The gene name {name!r} is repeated. Give each gene its own name.")
    if not all(map(str.strip, names)):
        raise ValueError("A gene name is empty. Give each gene a name.")
    return names


def by_name(values: Mapping[Any, Any], what: str) -> dict[str, Any]:
    """A mapping by gene, with its keys as text."""
    named = {}
    for gene, value in values.items():
        if isinstance(gene, tuple | frozenset):
            raise ValueError(
                f"{what} has the key {gene!r}, a node. Give one value a gene, by name."
            )
        if (name := str(gene)) in named:
            raise ValueError(f"{what} names gene {name!r} twice. Keep one.")
        named[name] = value
    return named


def per_gene(values: Any, genes: Sequence[str], what: str, default: Any = None) -> Floats:
    """One number a gene, from a list in the genes' order, or a mapping or Series by name."""
    values = labelled(values, what, genes)
    if isinstance(values, Mapping):
        named = by_name(values, what)
        for stranger in sorted(named.keys() - set(genes)):
            raise ValueError(f"{what} names an unknown gene, {stranger!r}. Check its spelling.")
        values = [named.get(gene, default) for gene in genes]
    array = numbers(values, what)
    if array.shape != (len(genes),):
        raise ValueError(f"{what} has {array.size} values for {len(genes)} genes. Give one each.")
    return array


def gene_lengths(lengths: Any, genes: Sequence[str]) -> Floats:
    """A read-only length for each gene: 1 if none are given."""
    array = np.ones(len(genes)) if lengths is None else per_gene(lengths, genes, "lengths")

    def place(i: int) -> str:
        return f"The length of gene {genes[i]!r}"

    require(array > 0, array, place, "Give each gene a length above 0.")
    fix = f"Leave out genes shorter than {MIN_SHARE:g} of the genome."
    require(array >= MIN_SHARE * array.sum(), array, place, fix)
    return frozen(array)


def with_progress(items: Sequence[Any], progress: Progress | None) -> Iterable[Any]:
    """Iterate over `items`, through the caller's progress bar if there is one."""
    if progress and not callable(progress):
        raise ValueError(f"progress is {progress!r}. Pass a bar, as in progress=tqdm.tqdm.")
    return _through_bar(items, progress) if progress else items


def _through_bar(items: Sequence[Any], progress: Progress) -> Iterator[Any]:
    """A bar that dropped an item would leave part of a result unsolved, so count them."""
    bar, done = progress(items), 0
    for item in bar if isinstance(bar, Iterable) else ():
        done += 1
        yield item
    if done != len(items):
        raise ValueError(
            f"progress gave back {done:,} of {len(items):,} steps. Pass a bar that yields each "
            "item of a list, as in progress=tqdm.tqdm."
        )


def frozen(array: Any) -> Any:
    """A read-only array, or a plain float in place of an array with no axes."""
    if np.ndim(array) == 0:
        return float(array)
    array.flags.writeable = False
    return array
