"""Workbooks, Parquet files, and data that is already in Python."""

import gzip
import io
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import arena
from arena.io import texts
from arena.io.readers import tables

KEYS = [7, 8, 9, 7, 8, 9]
LOG = {
    "Created": [datetime(2024, 5, 13), datetime(2024, 5, 13, 9, 30)],
    "Site": [12, 34],
    "Due": [datetime(2024, 5, 13), datetime(2024, 5, 14)],
}
ROWS = [list(LOG), *map(list, zip(*LOG.values(), strict=True))]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return io.BytesIO(file.getvalue())


def parquet(columns):
    return io.BytesIO(pd.DataFrame(columns).to_parquet())


TRACES = {
    "list": lambda: KEYS,
    "dicts": lambda: [{"key": key} for key in KEYS],
    "array": lambda: np.array(KEYS, float),
    "rows": lambda: np.array([[t, key, 100] for t, key in enumerate(KEYS)]),
    "pandas": lambda: pd.Series(KEYS, name="sku"),
    "indexed": lambda: pd.Series(KEYS, pd.date_range("2024-01-01", periods=6)),
    "polars": lambda: pl.Series(KEYS),
    "text": lambda: io.StringIO("7 8 9 7 8 9"),
    "bytes": lambda: io.BytesIO(gzip.compress(b"7 8 9 7 8 9")),
    "parquet": lambda: parquet({"key": list(map(str, KEYS)), "op": pd.Categorical(KEYS)}),
}
LOGS = {
    "rows": lambda: ROWS,
    "pandas": lambda: pd.DataFrame(LOG),
    "indexed": lambda: pd.DataFrame(LOG).set_index("Created"),
    "array": lambda: pd.DataFrame(LOG).astype({"Due": "M8[ns]"}).to_records(index=False),
    "polars": lambda: pl.DataFrame(LOG),
    "parquet": lambda: parquet(LOG),
    "xlsx": lambda: workbook(Log=[["Tickets"], [], *ROWS]),
}


@pytest.mark.parametrize("kind", TRACES)
def test_traces(kind):
    (instance,) = arena.load(TRACES[kind](), problem="k-server", k=2)
    assert [int(instance.names[request.at]) for request in instance.requests] == KEYS


@pytest.mark.parametrize("kind", LOGS)
def test_logs(kind):
    (instance,) = arena.load(LOGS[kind](), problem="service", unit="hour")
    assert instance.names[:2] == ("12", "34")
    assert instance.to_json()["requests"] == [
        {"t": "0", "at": 0, "deadline": "24"},
        {"t": "19/2", "at": 1, "deadline": "48"},
    ]


def test_metrics():
    log = [{"t": 0, "at": 0}, {"t": 0, "at": 1}]
    for metric in (np.array([[0, 1.125], [1.125, 0]]), pl.DataFrame({"x": [1.0, 2.125]})):
        assert arena.opt(arena.load(log, problem="matching", metric=metric)).cost == 1.125


def test_sheets_are_chosen_by_name(tmp_path):
    path = tmp_path / "a.xlsx"
    path.write_bytes(workbook(Log=ROWS, Map=[["name", "x"], [12, 0], [34, 5]]).read())
    given = {"problem": "matching", "metric": path, "unit": "hour"}
    with pytest.raises(arena.InputError, match=r"'Log', 'Map' each hold data.*--set sheet="):
        arena.load(path, **given)
    with pytest.raises(arena.InputError, match="unknown sheet 'Maps'"):
        arena.load(path, **given, sheet="Log", metric_sheet="Maps")
    assert arena.opt(arena.load(path, **given, sheet="Log", metric_sheet="Map")).cost == 14.5


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (list, "the list: there is no row"),
        (lambda: {7, 8}, "the set: expected a path"),
        (lambda: np.zeros((2, 2, 2)), "its shape is"),
        (lambda: pd.DataFrame({"key": pd.array([7, None])}), "line 2: .*incomplete=drop"),
        (lambda: io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8"), 'use "rb"'),
        (lambda: io.BytesIO(parquet(LOG).read()[:-9]), "Parquet file is damaged"),
        (lambda: io.BytesIO(workbook(Log=ROWS).read()[:-30]), "workbook is damaged"),
        (workbook, "every sheet is empty"),
        (lambda: workbook(Log=[*[["a"]] * 9, {"XFD": 1}]), "163,840 cells"),
        (lambda: workbook(Log=[[f"{i}" * 30_000] for i in range(10)]), "holds more than"),
        (lambda: parquet({"key": [1] * 5000}), "5,000 cells"),
        (lambda: parquet({"key": ["a" * 1000] * 500}), "holds more than"),
    ],
)
def test_refusals(monkeypatch, make, message):
    monkeypatch.setattr(tables, "MAX_CELLS", 1000)
    monkeypatch.setattr(texts, "MAX_BYTES", 10**5)
    with pytest.raises(arena.InputError, match=message):
        arena.load(make(), problem="k-server", k=2)
