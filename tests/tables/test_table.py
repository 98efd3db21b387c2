import numpy as np
import pytest

from evotransit.problems.errors import InputError, InputWarning
from evotransit.problems.tables import Column, read_table

DEMAND = [Column("from"), Column("to"), Column("demand", "number", least=0)]
PLACES = [Column("id"), *(Column(name, "number", None) for name in ("x", "y", "lon", "lat"))]


def test_absent_columns_and_empty_cells_take_the_default(saved):
    table = read_table(saved("id,x\na,1\nb,"), [*PLACES, Column("seats", "integer", 4)])
    assert (len(table), table.present, "x" in table, "y" in table) == (2, {"id", "x"}, True, False)
    assert table["seats"] == [4, 4]
    np.testing.assert_array_equal(table.array("x"), [1, np.nan])


def test_an_error_shows_the_row_the_header_and_the_value_as_typed(saved):
    path = saved("Demand\n\nOrigin;To;Trips\n\na;b;1,50")
    table = read_table(path, DEMAND)
    assert str(table.error(0, "demand", "too few")) == f"{path}, row 5, column 'Trips' is '1,50': too few."
    assert str(table.error(0, None, "no such link")) == f"{path}, row 5: no such link."


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        (Column("a", "integer"), "4.0", 4),
        (Column("a", choices=("bus", "train")), "BUS", "bus"),
        (Column("a", "list"), "1-2-03", ("1", "2", "03")),
        (Column("a", "list"), "Saint-Denis - Le Bourget", ("Saint-Denis", "Le Bourget")),
        (Column("a", "list"), "New York; -3", ("New York", "-3")),
        (Column("a", str.upper), "x", "X"),
        (Column("b", synonyms=["A"]), "x", "x"),
    ],
)
def test_kinds(saved, column, cell, value):
    assert read_table(saved(f"a\n{cell}"), [column])[column.name] == [value]


@pytest.mark.parametrize(
    ("column", "cells", "message"),
    [
        (Column("a", "integer"), "2.5", "whole number"),
        (Column("a", "number", least=0, most=1), "0\n1\n1.5", "row 4.*at most 1"),
        (Column("a", "number", least=0), "-1", "at least 0"),
        (Column("a", choices=("bus", "train")), "trian", "Did you mean 'train'"),
        (Column("a", unique=True), "7\n007\n7", "row 4.*row 2 has the same"),
        (Column("a", "list"), "1--2", "no empty item"),
    ],
)
def test_limits(saved, column, cells, message):
    with pytest.raises(InputError, match=message):
        read_table(saved(f"a\n{cells}"), [column])


def test_ids_resolve_across_keyboards_but_are_never_guessed(saved):
    table = read_table(saved("id,stops\n۱۲,12-Bern\nكيش,\nbern,"), [Column("id"), Column("stops", "list", None)])
    assert table.resolve("id", ["Bern", "12", "کیش"]) == [1, 2, 0]
    assert table.resolve("stops", {"12": 5, "Bern": 9}) == [(5, 9), None, None]
    with pytest.raises(InputError, match=r"row 2, .* no stop 'Bern'\. Did you mean 'Berne'"):
        table.resolve("stops", ["12", "Berne"], "stop")
    with pytest.raises(InputError, match=r"row 4, .* no such city"):
        table.resolve("id", ["Bern", "BERN", "12", "کیش"], "city")


def test_either_pair_of_coordinates(saved):
    def pair(text, **options):
        return read_table(saved(text), PLACES).either(("x", "y"), ("lon", "lat"), **options)

    assert pair("id,x,y,Longitude,Latitude\na,,,8,49") == ("lon", "lat")
    assert pair("id\na", required=False) == ()
    with pytest.raises(InputError, match="x and y, or lon and lat"):
        pair("id,x\na,1", required=False)
    with pytest.raises(InputError, match="row 3, column 'y' is empty"):
        pair("id,x,y\na,1,2\nb,3,")


def test_further_numeric_columns_are_kept_on_request(saved):
    path = saved("id;Toll;street;noise\na;0,5;Main;1\nb;;High;loud\nc;1,250;Low;3")
    assert read_table(path, PLACES).extras == {}
    with pytest.warns(InputWarning, match="row 3, column 'noise' is 'loud'.*left out"):
        assert read_table(path, PLACES, extras=True).extras == {"Toll": [0.5, None, 1.25]}


@pytest.mark.parametrize(
    "text", ["from,to,demand\na,b,5\nb,a,7.5", ",a,b\na,,5\nb,7.5,-", "Trips\n;from/to;b;a\n;a;5;\n;b;;7,5"]
)
def test_a_matrix_reads_like_a_list(saved, text):
    assert read_table(saved(text), DEMAND, matrix=True).values == {
        "from": ["a", "b"],
        "to": ["b", "a"],
        "demand": [5, 7.5],
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b\na,0,5\nb,-7,0", "row 3, column 'a' is '-7'"),
        (",a,b\na,0,5\nc,7,0", "'b' is only on the top"),
        ("0,4,2\n4,0,5\n2,5,0", "ids seem to be missing"),
        (",a,Total\na,1,1\nTotal,1,1", "remove the row and the column 'Total'"),
    ],
)
def test_a_faulty_matrix(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_table(saved(text), DEMAND, matrix=True)


@pytest.mark.parametrize("text", ["1,2,30", "to,from,demand\n2,1,30", "1,2,30,0.5"])
def test_the_header_may_be_optional(saved, text):
    assert read_table(saved(text), DEMAND, headerless=True).rows == [{"from": "1", "to": "2", "demand": 30}]


def test_a_table_may_be_allowed_to_have_no_rows(saved):
    assert read_table(saved("from,to,demand"), DEMAND, allow_empty=True).rows == []
