import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from evotransit.problems.tables import Column, read_table, write_table

names = st.text("a7ü ش=+-@'\",;\t|،", min_size=1).map(str.strip).filter(bool)


def test_plain_data_is_plain_csv(tmp_path):
    rows = [{"id": "007", "x": np.float64(-1.5), "on": np.True_}, {"id": "-12", "x": np.nan, "n": 3.0}]
    write_table(tmp_path / "new" / "t.csv", rows)
    assert (tmp_path / "new" / "t.csv").read_bytes() == b"id,x,on,n\r\n007,-1.5,1,\r\n-12,,,3\r\n"


def test_text_cannot_become_a_formula_and_excel_sees_utf8(tmp_path):
    write_table(tmp_path / "t.csv", [{"=h": name} for name in ("=1+1", " +ü", "-A1", "@x", "a;=1")])
    assert (tmp_path / "t.csv").read_text("utf-8").split() == ["\ufeff'=h", "'=1+1", "'+ü", "'-A1", "'@x", "a;'=1"]


@given(st.lists(st.tuples(names, st.floats(allow_nan=False, allow_infinity=False), st.booleans()), min_size=1))
@example([("'=1", 1.234, True), ("two\nlines", -1e-7, False)])
def test_what_is_written_reads_back(tmp_path, records):
    rows = [dict(zip(("id", "x", "on"), record, strict=True)) for record in records]
    write_table(tmp_path / "t.csv", rows)
    assert read_table(tmp_path / "t.csv", [Column("id"), Column("x", "number"), Column("on", "flag")]).rows == rows
    write_table(tmp_path / "t.csv", rows, ["id"])
    assert read_table(tmp_path / "t.csv", [Column("id")])["id"] == [row["id"] for row in rows]


def test_lists_read_back(tmp_path):
    rows = [{"stops": stops} for stops in [("1", "2", "3"), ("Saint-Denis",), ("-1", "New York, NY")]]
    write_table(tmp_path / "t.csv", rows)
    assert read_table(tmp_path / "t.csv", [Column("stops", "list")]).rows == rows
