"""Reading bookings and drivers' days, and what a dispatcher gets back. The road is that of test_cases."""

import shutil

import pytest

from evotransit.problems.errors import InputError, InputWarning, InvalidSolutionError

from .test_cases import CASES, planned, riders, stops

pytestmark = pytest.mark.filterwarnings("ignore::evotransit.problems.errors.InputWarning")

ONE_RIDE = "id,origin,destination,request_time,max_wait_min\nr,A,C,08:00,10\n"


@pytest.fixture
def day(tmp_path):
    def plan(requests=ONE_RIDE, taxis="id,node,seats\nvan,A,4\n", **settings):
        shutil.copyfile(CASES / "clock_lost" / "links.csv", tmp_path / "links.csv")
        (tmp_path / "requests.csv").write_text(requests, encoding="utf-8")
        (tmp_path / "taxis.csv").write_text(taxis, encoding="utf-8")
        return planned(tmp_path, **settings)

    return plan


@pytest.mark.parametrize(
    ("headers", "cells", "message"),
    [
        ("earliest_pickup,latest_pickup", "08:00,07:50", "'latest_pickup' is '07:50': it is before the request, 08:00"),
        ("request_time,latest_pickup", "23:50,00:10", r"'latest_pickup' is '00:10'.*write 00:10\+1"),
        ("request_time,appointment", "08:00,07:59", "'appointment' is '07:59': it is before"),
        ("request_time,arrive_by,service_min", "08:00,08:03,5", "'arrive_by' is '08:03': it is before boarding"),
        ("arrive_by,max_wait_min", "08:00,5", "'max_wait_min' is '5': there is no request time"),
        ("request_time,latest_pickup,booked_at", "08:00,08:10,08:30", "'booked_at' is '08:30': it is after"),
        ("request_time,max_wait_min", "08:00,", "'max_wait_min' is empty: nothing bounds this ride"),
        ("request_time,max_ride_min", "08:00,-5", "'max_ride_min' is '-5'"),
        ("request_time,max_wait_min,wheelchair", "08:00,5,maybe", "'wheelchair' is 'maybe'"),
        ("request_time,max_wait_min,pax", "08:00,5,0", "'pax' is '0'"),
        ("request_time,arrive_by", "08:00,2026-03-17 09:00", "'arrive_by' is '2026-03-17 09:00': it has a date"),
    ],
)
def test_a_booking_that_contradicts_itself_is_refused_with_its_file_row_and_column(day, headers, cells, message):
    with pytest.raises(InputError, match=rf"requests\.csv, row 2, column {message}"):
        day(f"id,origin,destination,{headers}\nr,A,C,{cells}\n")


@pytest.mark.parametrize(
    ("headers", "cells", "message"),
    [
        ("shift_start,shift_end", "14:00,06:00", "'shift_end' is '06:00': it is before the shift's start, 14:00"),
        ("break_min,break_from,break_until", "30,12:00,11:00", "'break_until' is '11:00': it is before break_from"),
        ("shift_start,break_min,break_until", "09:00,30,08:00", "'break_until' is '08:00'"),
        ("shift_end,break_min,break_from", "12:00,30,11:45", "'break_from' is '11:45'.*ends after the shift"),
        ("shift_start,shift_end,break_min", "08:00,08:20,30", "'break_min' is '30'"),
        ("break_from,break_until", "11:00,12:00", "'break_from' is '11:00': the break has no length"),
    ],
)
def test_a_drivers_day_that_contradicts_itself_is_refused_with_its_file_row_and_column(day, headers, cells, message):
    with pytest.raises(InputError, match=rf"taxis\.csv, row 2, column {message}"):
        day(taxis=f"id,node,{headers}\nvan,A,{cells}\n")


def test_settings_stand_in_for_empty_cells_only(day):
    result = day(
        "id,origin,destination,request_time,boarding_min\nr,A,B,08:00,1\ns,B,C,09:00,\n", max_wait_min=0, boarding_min=3
    )
    assert [time for _, time in stops(result)] == ["08:00:00", "08:06:00", "09:00:00", "09:08:00"]


def test_durations_in_another_unit_are_converted_and_implausible_ones_warned_of(day):
    header = "id,origin,destination,request_time,max_wait_min,"
    assert stops(day(header + "Boarding (s)\nr,A,B,08:00,5,90\n"))[1] == ("r", "08:06:30")
    with pytest.warns(InputWarning, match="'boarding_min' is '90'.*another unit"):
        day(header + "boarding_min\nr,A,B,08:00,5,90\n")


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"requests": "id,origin,destination,max_delay_min\nr,A,B,5\ns,A,B,5\n"}, "every rider is ready at minute 0"),
        ({"taxis": "id,node\nvan,A\n"}, "each taxi has 4"),
        ({"max_wait_min": 3}, "problem.max_wait_min is not used"),
        ({"interval_min": 5}, "problem.interval_min has no effect: it is for problem.dispatch=rolling"),
        ({"city_riders": 9}, "problem.city_riders has no effect"),
        ({"placement": "spread"}, "problem.placement is used only"),
    ],
)
def test_a_default_that_shapes_the_plan_and_a_setting_that_does_not_are_named(day, given, named):
    assert [named in text for text in day(**given).ignored] == [True]


def test_a_booking_with_an_arrival_alone_is_not_delivered_too_early(day):
    assert stops(day("id,origin,destination,arrive_by\nr,A,C,09:00\n", max_early_min=15)) == [
        ("r", "08:35:00"),
        ("r", "08:45:00"),
    ]


def test_the_break_and_the_drive_to_the_end_are_planned_and_checked(day):
    result = day(
        taxis="id,node,seats,end,shift_start,break_min,break_from,break_until\nvan,A,4,D,07:50,15,07:50,07:55\n"
    )
    (route,) = result.best["routes"]
    assert (route["break"], stops(result)[0][1]) == ("07:50:00", "08:05:00")
    assert result.best["objectives"]["driving_min"] == pytest.approx(15)
    with pytest.raises(InvalidSolutionError, match="van has no break of 15 min"):
        result.problem.check(result.best | {"routes": [route | {"break_at_min": 6.0}]})


def test_the_remedy_for_a_crowded_time_is_one_that_works(day):
    rows = "id,origin,destination,request_time,max_wait_min,party\nr,A,B,08:00,0,4\ns,A,C,{},0,4\n"
    assert day(rows.format("08:00")).best["remedies"] == {"s": "the same booking 10 min later, in van"}
    assert day(rows.format("08:10")).best["unserved"] == []


def test_a_drivers_sheet_has_the_day_in_order_and_keeps_text_as_text(day):
    requests = (
        "id,origin,destination,request_time,latest_pickup,pickup_address,note\n<r>,B,C,08:00,08:10,Mill & Co,<b>\n"
    )
    taxis = "id,node,seats,end,break_min,break_from\nvan,A,4,A,30,09:00\n"
    page = day(requests, taxis).presentation.files["driver_sheets.html"].decode()
    shown = [
        "07:55",
        "Leave",
        "Pick up &lt;r&gt;",
        "Mill &amp; Co",
        "08:00 to 08:10; &lt;b&gt;",
        "08:15",
        "Break of 30",
    ]
    positions = [page.index(text) for text in shown]
    assert positions == sorted(positions)
    assert "<b>" not in page


def test_under_rolling_a_fleet_is_placed_without_a_look_at_the_requests(day):
    tables = [ONE_RIDE, ONE_RIDE.replace("A,C", "D,B")]
    rolling, timed = (
        [[taxi.node for taxi in day(table, fleet=2, dispatch=mode).problem.instance.taxis] for table in tables]
        for mode in ("rolling", "timed")
    )
    assert rolling[0] == rolling[1]
    assert timed[0] != timed[1]


def test_a_booking_made_ahead_lets_a_rolling_taxi_set_off_in_time(day):
    rows = "id,origin,destination,request_time,max_wait_min,booked_at\nr,D,C,08:00,20,{}\n"
    assert [riders(day(rows.format(time), dispatch="rolling"), "wait_min") for time in ("", "07:30")] == [[15], [0]]
