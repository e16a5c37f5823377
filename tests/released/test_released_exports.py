"""Results export as release 0.2.0 exported them, and the landscapes that it saved read back."""

import io
import json

import pandas as pd
import pytest
from released_files import RECIPES, RELEASES, assert_kept, unzipped

import qslib

FILES = unzipped(RELEASES["0.2.0"] / "exports.zip")
SAVED = [name.removesuffix(".json") for name in FILES if name.endswith(".json")]
# That release averaged this table's replicates after it had undone their logarithms.
CORRECTED = {"measured-logarithms"}

LANDSCAPES = {
    "landscape": qslib.Landscape,
    "landscape-no-lengths": qslib.Landscape,
    "measured-network": qslib.Landscape,
    "measured-logarithms": qslib.Landscape,
    "genome": qslib.independent_genes,
    "measured-genome": qslib.independent_genes,
    "partial": qslib.PartialLandscape,
    "measured-partial": qslib.PartialLandscape,
}
# What that release also had to be told. Gene B of "partial" has no single knockout, so that no row
# gives its length.
OPTIONS = {
    "partial": {"missing": "skip", "lengths": [300, 900, 600]},
    "measured-partial": {"missing": "skip"},
}


def saved_dict(name):
    return json.loads(FILES[f"{name}.json"])


def columns(csv):
    return pd.read_csv(io.BytesIO(csv)).to_dict("list")


@pytest.mark.parametrize("name", [name for name in SAVED if name not in CORRECTED])
def test_a_result_exports_the_same_keys_columns_and_values(name):
    result = RECIPES["0.2.0"][name]()
    assert_kept(json.loads(json.dumps(result.to_dict())), saved_dict(name), name)
    csv = result.to_frame().to_csv(index=False).encode()
    assert_kept(columns(csv), columns(FILES[f"{name}.csv"]), name)


@pytest.mark.parametrize("name", LANDSCAPES)
def test_a_saved_dictionary_makes_the_same_landscape(name):
    assert LANDSCAPES[name](**saved_dict(name)).to_dict() == saved_dict(name)


@pytest.mark.parametrize("as_given", [io.BytesIO, lambda csv: pd.read_csv(io.BytesIO(csv))])
@pytest.mark.parametrize("name", LANDSCAPES)
def test_a_saved_table_reads_back_as_the_same_landscape(name, as_given):
    landscape = qslib.read_landscape(as_given(FILES[f"{name}.csv"]), **OPTIONS.get(name, {}))
    assert_kept(landscape.to_dict(), saved_dict(name), name)
