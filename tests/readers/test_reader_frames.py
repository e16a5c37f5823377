"""DataFrames and open files are read as the same table on disk is."""

import gzip
import io

import pandas as pd
import pytest

import qslib
from qslib import read_landscape
from qslib.readers.to_table import grid

TEXT = "A,Bé,fitness\n0,0,10\n1,0,8.1\n0,1,0.30000000000000004\n1,1,0.1\n"
RIGHT = {"genes": ["A", "Bé"], "lengths": None, "fitness": [10, 8.1, 0.1 + 0.2, 0.1]}


def frame():
    return pd.DataFrame({"A": [0, 1, 0, 1], "Bé": [0, 0, 1, 1], "fitness": RIGHT["fitness"]})


def workbook():
    frame().round(1).to_excel(file := io.BytesIO(), index=False)
    file.seek(0)
    return file


@pytest.mark.parametrize(
    "source",
    [
        lambda: io.StringIO(TEXT),
        lambda: io.StringIO("\ufeff" + TEXT.replace("\n", "\r\n"), newline=""),
        lambda: io.BytesIO(TEXT.encode("utf-16")),
        lambda: io.BytesIO(gzip.compress(TEXT.encode())),
        frame,
        lambda: pd.read_csv(io.StringIO(TEXT), header=None),
        lambda: pd.read_csv(io.StringIO(TEXT), dtype=str),
        lambda: frame().iloc[[2, 0, 3, 1]],
        lambda: frame().astype({"A": bool, "Bé": float}),
        lambda: frame().convert_dtypes().reindex(range(5)),
        lambda: frame().groupby(["A", "Bé"]).mean(),
        lambda: frame()[["fitness"]].set_axis(["WT", "A", "Bé", "A;Bé"]),
    ],
)
def test_each_source_gives_the_same_landscape(source):
    assert read_landscape(source()).to_dict() == RIGHT


def test_an_open_workbook_is_read_and_left_open():
    assert read_landscape(file := workbook()).fitness.tolist() == [10, 8.1, 0.3, 0.1]
    assert not file.closed


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("lengths", [None, [1.716, 1e-3, 1 / 3]])
@pytest.mark.parametrize("genes", [None, ["z", "Z", " a\n"], ["WT", "replicate", "length"]])
def test_to_frame_is_read_back_exactly(genes, lengths):
    network = qslib.Landscape([1, 0, 1, 1 / 3, 1e-300, 0, 7, 1e300], lengths, genes)
    for landscape in network, qslib.independent_genes([30, 0, 1 / 3], lengths, genes):
        back = read_landscape(landscape.to_frame())
        assert type(back) is type(landscape) and back.to_dict() == landscape.to_dict()
    assert read_landscape(network.to_frame().sort_values("fitness")).to_dict() == network.to_dict()


PARTIAL = [
    qslib.PartialLandscape({(): 1, "A": 0.5, "B": 0.4, ("A", "B"): 0.1}, [100, 100, 800], [*"ABC"]),
    qslib.PartialLandscape({(): 1, "A": 0.5, "B": 0.4, ("A", "B", "day"): 0.2}),
    qslib.PartialLandscape({(): 1, "A": 0.5, ("A", "B"): 0.1}, [100, 300]),
    qslib.PartialLandscape({(): 1, ("g0", "g69"): 0.5}, genes=[f"g{i}" for i in range(70)]),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("some", PARTIAL)
def test_a_partial_landscapes_frame_is_read_back_exactly(some):
    for written in some.to_frame(), some.to_frame().iloc[::-1]:
        assert read_landscape(written, missing="skip").to_dict() == some.to_dict()
    with pytest.raises(ValueError, match="missing='skip'"):
        read_landscape(some.to_frame())


def test_a_gene_that_no_strain_lacks_still_takes_its_share_of_the_errors():
    back = read_landscape(PARTIAL[0].to_frame(), missing="skip")
    assert qslib.cascade(back).transitions == pytest.approx([6.931472, 16.094379])


def test_changes_to_a_partial_landscapes_frame_count():
    written = qslib.PartialLandscape({(): 1, "A": 0.5, "B": 0.4}, [100, 300]).to_frame()
    written["bases_knocked_out"] *= 2
    assert read_landscape(written, missing="skip").lengths.tolist() == [200, 600]
    assert not read_landscape(written.drop(columns="bases_knocked_out"), missing="skip").has_lengths
    assert read_landscape(written, missing="lethal").fitness.tolist() == [1, 0.5, 0.4, 0]


THREE = qslib.Landscape([10, 8, 6, 4, 3, 2, 1.5, 1], [900, 1200, 600], ["c", "a", "b"])


@pytest.mark.parametrize("heading", ["bases_knocked_out", "Bases Knocked Out"])
def test_a_frame_keeps_its_lengths_through_a_csv_file(heading):
    text = THREE.to_frame().to_csv().replace("bases_knocked_out", heading)
    assert read_landscape(io.StringIO(text)).to_dict() == THREE.to_dict()


def test_options_and_changes_to_a_written_frame_count():
    written = THREE.to_frame()
    part = {"genes": ["a", "c"], "lengths": [1200, 900], "fitness": [10, 6, 8, 4]}
    assert read_landscape(written, genes=["a", "c"]).to_dict() == part
    assert read_landscape(written, lengths=[1, 2, 3]).lengths.tolist() == [1, 2, 3]
    with pytest.raises(ValueError, match="no fitness for 1 of the 8"):
        read_landscape(written.iloc[[0, 1, 2, 3, 4, 5, 6, 6]])


def test_options_take_a_series():
    media = pd.concat([frame().assign(medium="YPD"), frame().assign(medium="SD", fitness=1)])
    options = dict(lengths=pd.Series({"Bé": 30, "A": 10}), where=pd.Series({"medium": "YPD"}))
    assert read_landscape(media, **options).to_dict() == RIGHT | {"lengths": [10, 30]}


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (lambda: frame().assign(fitness=[9, -1, 2, 1]), {}, "DataFrame: Entry 2, column 'fitness'"),
        (pd.DataFrame, {}, "empty"),
        (frame, {"sheet": 1}, "Leave out sheet=1"),
        (frame, {"lengths": pd.Series([10, 30], [1, 0])}, "names no genes"),
        (frame, {"lengths": {"A": 1, "a": 2, "Bé": 3}}, "two lengths"),
        (frame, {"lengths": "A=1,A=2,Bé=3"}, "two lengths"),
        (frame, {"lengths": "A=1,3"}, "all or none"),
        (frame, {"lengths": {10, 30}}, "no order"),
        (frame, {"genes": frozenset(["A", "Bé"])}, "in order"),
        (lambda: io.StringIO(TEXT), {"encoding": "cp1252"}, "open as text"),
        (lambda: io.TextIOWrapper(io.BytesIO(TEXT.encode("cp1252")), "utf-8"), {}, "'rb'"),
        (lambda: io.BytesIO(gzip.compress(TEXT.encode())[:-9]), {}, "cut short"),
        (lambda: [1, 2], {}, "an open file or a pandas DataFrame"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(ValueError, match=message):
        read_landscape(source(), **options)


def test_the_size_limits_hold(monkeypatch):
    monkeypatch.setattr(grid, "MAX_BYTES", 200)
    monkeypatch.setattr(grid, "MAX_CELLS", 30)
    long = TEXT + "\n" * 200
    packed, wordy = io.BytesIO(gzip.compress(long.encode())), frame().assign(note="x" * 60)
    for source in io.StringIO(long), io.BytesIO(long.encode()), packed, wordy, THREE.to_frame():
        with pytest.raises(ValueError, match="the limit of"):
            read_landscape(source)
