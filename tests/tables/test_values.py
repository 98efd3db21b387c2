from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evotransit.problems.errors import InputError
from evotransit.problems.settings import Settings
from evotransit.problems.tables import (
    Clock,
    format_clock,
    parse_clock,
    parse_day,
    parse_days,
    parse_number,
    parse_timestamp,
)

SPELLINGS = {
    parse_number: {
        "-0.5": -0.5,
        "0,125": 0.125,
        ".5": 0.5,
        "1,5E+3": 1500,
        "1,234.5": 1234.5,
        "1.234,5": 1234.5,
        "1.234.567": 1234567,
        "1\u202f234,5": 1234.5,
        "1’234.5": 1234.5,
        "12,34,567": 1234567,
        "1234,567": 1234.567,
        "۱٬۲۳۴٫۵": 1234.5,
        "۱٫۲۳۴": 1.234,
        "٤٢": 42,
        "−3": -3,
        "25 %": 0.25,
    },
    parse_clock: {
        "8:00": 480,
        "08:00:00": 480,
        "08:00:30": 480.5,
        "8:00\u202fAM": 480,
        "12:10 am": 10,
        "12:10 p.m.": 730,
        "5pm": 1020,
        "8h30": 510,
        "۱۷:۳۰": 1050,
        "۵:۳۰ ب.ظ": 1050,
        "24:00": 1440,
        "25:30": 1530,
        "00:30+1": 1470,
        "7:10 PM (+2)": 4030,
        "0.333333333": 480,
        "0,75": 1080,
        0.5: 720,
        "0": 0,
    },
    parse_day: {"Mon": 0, "SUNDAY": 6, "Thurs.": 3, "شنبه": 5, "سه\u200cشنبه": 1, "يك شنبه": 6},
    parse_days: {
        "Daily": (0, 1, 2, 3, 4, 5, 6),
        "Wed, Mon": (0, 2),
        "Mon Fri": (0, 4),
        "Sat–Tue": (0, 1, 5, 6),
        "پنج شنبه": (3,),
        "شنبه تا دوشنبه": (0, 5, 6),
    },
    parse_timestamp: dict.fromkeys(
        ["2026-03-17T20:05:00", "2026/3/17 20:05", "17.03.2026 20:05", "3/17/2026 8:05 PM"],
        datetime(2026, 3, 17, 20, 5),
    ),
}
REFUSED = {
    parse_number: ["nan", "inf", "1e999", "1_000", "12 km", "1,2,3", "1 2", "1.234", "1,234", "2²", "۱/۵", "", "."],
    parse_clock: ["8", "830", "8.30", "0.30", "0.15", "8:60", "13:00 PM", "8:00 CET", "08:00+01:00", "-1:00", 8.0],
    parse_day: ["1", "T", "daily"],
    parse_days: ["weekdays", "Mon-", "Mon-Tue-Wed", ""],
    parse_timestamp: ["01/02/2024 08:00", "2026-03-07", "17/03/26 08:00"],
}


@pytest.mark.parametrize(("parse", "text"), [(parse, text) for parse in SPELLINGS for text in SPELLINGS[parse]])
def test_spelling(parse, text):
    assert parse(text) == SPELLINGS[parse][text]


@pytest.mark.parametrize(("parse", "text"), [(parse, text) for parse in REFUSED for text in REFUSED[parse]])
def test_doubtful_values_are_refused(parse, text):
    with pytest.raises(ValueError, match=r"should be|could be"):
        parse(text)


@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "'.", "٬٫"]), st.integers(0, 3))
def test_any_grouped_number_is_read_given_its_decimal_mark(digits, marks, places):
    number = digits / 10**places
    text = f"{number:,.{places}f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, "comma" if marks[1] == "," else "point") == number


@given(st.integers(0, 9 * 86400))
def test_a_formatted_clock_reads_back(seconds):
    assert parse_clock(format_clock(seconds / 60, seconds=True)) == pytest.approx(seconds / 60)
    assert parse_clock(format_clock(seconds // 60)) == seconds // 60


def test_format_clock_carries_its_rounding_into_the_next_day():
    assert [format_clock(minutes) for minutes in (0, 1050, 1439.7, 2950)] == ["00:00", "17:30", "00:00+1", "01:10+2"]


def test_a_clock_setting_is_normalised_text():
    class Trip(Settings):
        depart: Clock = "08:00"

    assert Trip.parse({"depart": "5:30 pm"}).depart == "17:30"
    with pytest.raises(InputError, match=r"problem\.depart is 1050: .* in quotes"):
        Trip.parse({"depart": 1050}, "problem.")
