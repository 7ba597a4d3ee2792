"""Made-up rows under the headings of other kinds of source."""

import pytest

from tbp import InputError
from tests.importers.reading import arrivals_of, fates, flights, imported, transfers, warned

ARRIVALS = {"ZQ101": "08:00 08:04", "ZQ103": "09:00 never"}
DEPARTURES = {"ZQ202": "23:50 00:10+1"}


def schiphol(way, name, main, due, came, states):
    key = "actualLandingTime" if way == "A" else "actualOffBlockTime"
    return {
        "id": "139012345678901234",
        "flightDirection": way,
        "flightName": name,
        "flightNumber": int(name[2:]),
        "mainFlight": main,
        "prefixIATA": name[:2],
        "scheduleDate": due[:10],
        "scheduleTime": f"{due[11:]}:00",
        "scheduleDateTime": f"{due}:00.000+01:00",
        "lastUpdatedAt": "2026-03-10T03:00:00.000+01:00",
        key: came and f"{came}:00.000+01:00",
        "route": {"destinations": ["AAA"]},
        "publicFlightState": {"flightStates": states},
    }


def leg(name, status, start, end):
    def side(airport, due, came):
        return {"airport": f"{airport} Field", "iata": airport, "scheduled": due, "actual": came}

    return {
        "flight_date": "2026-03-09",
        "flight_status": status,
        "departure": side(*start),
        "arrival": side(*end),
        "airline": {"name": "Zedqu", "iata": "ZQ"},
        "flight": {"number": name[2:], "iata": name},
    }


def board(arrival, *rows):
    rows = [
        {"time": due, "flight": [{"no": no, "airline": "ZQA"} for no in names], "status": status}
        for due, names, status in rows
    ]
    return {"date": "2026-03-09", "arrival": arrival, "list": rows}


def epoch(name, due, came, side):
    midnight = 1773014400  # 2026-03-09 in UTC
    times = {
        "scheduled": {side: midnight + 60 * due},
        "real": {side: came and midnight + 60 * came},
    }
    return {"flight": {"identification": {"number": {"default": name}}, "time": times}}


D, N = "2026-03-09T", "2026-03-10T"
SOURCES = {
    "an airport's API": {
        "flights.json": {
            "flights": [
                schiphol("A", "YX7101", "ZQ101", f"{D}08:00", f"{D}08:04", ["LND", "ARR"]),
                schiphol("A", "ZQ101", "ZQ101", f"{D}08:00", f"{D}08:04", ["LND", "ARR"]),
                schiphol("A", "ZQ103", "ZQ103", f"{D}09:00", None, ["CNX"]),
                schiphol("D", "ZQ202", "ZQ202", f"{D}23:50", f"{N}00:10", ["DEP"]),
            ]
        }
    },
    "nested legs": {
        "data.json": {
            "pagination": {"limit": 100},
            "data": [
                leg(
                    "ZQ101", "landed", ("AAA", f"{D}06:00", None), ("HUB", f"{D}08:00", f"{D}08:04")
                ),
                leg("ZQ103", "cancelled", ("BBB", f"{D}07:00", None), ("HUB", f"{D}09:00", None)),
                leg(
                    "ZQ202", "active", ("HUB", f"{D}23:50", f"{N}00:10"), ("CCC", f"{N}02:00", None)
                ),
            ],
        }
    },
    "a board by date, with times in the status": {
        "board.json": [
            board(
                True,
                ("08:00", ["ZQ101", "YX7101"], "At gate 08:04"),
                ("09:00", ["ZQ103"], "Cancelled"),
            ),
            board(False, ("23:50", ["ZQ202"], "Dep 00:10 (10/03/2026)")),
        ]
    },
    "seconds since 1970": {
        "hub.json": {
            "arrivals": [epoch("ZQ101", 480, 484, "arrival"), epoch("ZQ103", 540, None, "arrival")],
            "departures": [epoch("ZQ202", 1430, 1450, "departure")],
        }
    },
    "Portuguese legs": {
        "vra.csv": "ICAO Empresa Aérea;Número Voo;ICAO Aeródromo Origem;ICAO Aeródromo Destino;"
        "Partida Prevista;Partida Real;Chegada Prevista;Chegada Real;Situação Voo\n"
        "ZQ;0101;AAA;HUB;08/03/2026 23:00;08/03/2026 23:00;09/03/2026 08:00;"
        "09/03/2026 08:04;REALIZADO\n"
        "ZQ;0103;BBB;HUB;09/03/2026 07:00;;09/03/2026 09:00;;NÃO REALIZADO\n"
        "ZQ;0202;HUB;CCC;09/03/2026 23:50;10/03/2026 00:10;10/03/2026 02:00;"
        "10/03/2026 02:00;REALIZADO\n"
    },
    "German movements under a title": {
        "export.csv": "Flugbewegungen vom 09.03.2026\n\n"
        "Ankunft/Abflug;Flugnummer;Planzeit;Ist-Zeit;Bemerkung\n"
        "Ankunft;ZQ101;08.00;08.04;gelandet\nAnkunft;ZQ103;09.00;--:--;annulliert\n"
        "Abflug;ZQ202;23.50;00.10;gestartet\nSumme;3;;;\n"
    },
    "two lists on one sheet": {
        "board.csv": "Arrivals 2026-03-09\nFlight,From,STA,ATA\nZQ101,AAA,0800,0804\n"
        "ZQ103,BBB,0900,CNL\n\n"
        "Departures\nFlight,To,STD,ATD\nZQ202,CCC,2350,0010\n"
    },
    "turns under two rows of headings": {
        "turns.csv": ",Arrival,,,Departure,,\nDate,Flight,Sched,Actual,Flight,Sched,Actual\n"
        "2026-03-09,ZQ101,08:00,08:04,ZQ202,23:50,00:10\n,ZQ103,09:00,,,,\n"
    },
    "turns with one heading twice": {
        "turns.csv": "Date,Flight,STA,ATA,Flight,STD,ATD\n"
        "2026-03-09,ZQ101,08:00,08:04,ZQ202,23:50,00:10\n"
        "2026-03-09,ZQ103,09:00,,ZQ204,06:00,06:00\n"
    },
    "detailed statistics with a footer": {
        f"{side}s.csv": f"Detailed Statistics {side}s\nAirport: Hub (HUB)\n\n"
        "Carrier Code,Date (MM/DD/YYYY),"
        f"Flight Number,Scheduled {side} Time,Actual {side} Time,Scheduled Elapsed Time (Minutes),"
        f"{side} Delay (Minutes)\n{rows}\n SOURCE: A bureau of statistics\n"
        for side, rows in (
            (
                "Arrival",
                "ZQ,03/09/2026,0101,08:00,08:04,120,4\nZQ,03/09/2026,0103,09:00,00:00,90,0\n",
            ),
            ("Departure", "ZQ,03/09/2026,0202,23:50,00:10,75,20\n"),
        )
    },
    "a file a day": {
        "arrivals-2026-03-08.csv": "flight,time,actual\nZQ101,08:00,08:30\n",
        "arrivals-2026-03-09.csv": "flight,time,actual\nZQ101,08:00,08:04\nZQ103,09:00,\n",
        "departures-2026-03-09.csv": "flight,time,actual\nZQ202,23:50,00:10\n",
    },
    "dates between the rows": {
        "arrivals.csv": "flight,sta,ata\n2026-03-08\nZQ101,08:00,08:30\n"
        "2026-03-09\nZQ101,08:00,08:04\nZQ103,09:00,\n",
        "departures.csv": "flight,std,atd\nZQ202,23:50,00:10\n",
    },
}


@pytest.mark.parametrize("source", SOURCES)
def test_one_day_in_many_shapes(source):
    day = imported(SOURCES[source], "2026-03-09", airport="HUB")
    assert (flights(day), flights(day, "departures")) == (ARRIVALS, DEPARTURES)


def test_actual_times_under_a_strange_heading_are_asked_about():
    day = arrivals_of("flight,sta,Xyz\nZQ1,2026-03-09 08:00,2026-03-09 08:04\n")
    assert "Is the actual time in 'Xyz' (like '2026-03-09 08:04')?" in warned(day)


def test_an_unknown_status_is_counted_and_can_be_told():
    text = "flight,sta,ata,status\n" + "".join(
        f"ZQ{n},2026-03-09 08:0{n},2026-03-09 08:0{n},{status}\n"
        for n, status in enumerate(["Qqq 07:10", "Qqq 07:30", "Landed"])
    )
    assert "does not know: 'Qqq' (2)" in warned(arrivals_of(text))
    day = arrivals_of(text, statuses={"qqq": "cancelled"})
    assert fates(day, "arrivals.csv") == {"used": 1, "used: cancelled": 2}
    assert "does not know" not in warned(day)


def test_flights_that_only_share_a_minute_and_an_airport_stay_apart():
    rows = ["ZQ1,A1,08:04", "YX2,A2,08:04", "XW3,,08:09"]
    text = "flight,gate,ata,sta,from\n" + "".join(f"{row},08:00,AAA\n" for row in rows)
    assert len(flights(arrivals_of(text, "2026-03-09"))) == 3


def test_snapshots_merge_and_their_estimates_are_the_days_news():
    day = arrivals_of(
        "seen_at,flight,sta,eta,ata,gate\n"
        "2026-03-09 08:30,ZQ1,08:00,08:20,08:22,\n"
        "2026-03-09 07:00,ZQ1,08:00,08:10,,A1\n"
        "2026-03-09 07:15,ZQ1,08:00,08:10,,A2\n"
        "2026-03-09 07:30,ZQ1,08:00,08:20,,A2\n",
        "2026-03-09",
    )
    updates = day.tables["updates"].query("field == 'on_block'")
    assert (flights(day), day.tables["arrivals"]["stand"][0]) == ({"ZQ1": "08:00 08:22"}, "A2")
    assert [f"{row.time:%H:%M} {row.value[11:16]}" for row in updates.itertuples()] == [
        "07:00 08:10",
        "07:30 08:20",
    ]
    assert "arrival estimates. Synthetic" in day.origin


def test_a_list_without_dates_runs_on_past_midnight():
    day = arrivals_of(
        "flight,sta,ata\nZQ1,06:00,06:00\nZQ2,23:40,23:45\nZQ3,00:20,00:15\n", "2026-03-09"
    )
    assert flights(day)["ZQ3"] == "00:20+1 00:15+1"


def test_a_night_when_the_clocks_change_keeps_its_durations():
    # In New York 02:00 became 03:00 at 07:00 UTC, and the day ended at 04:00 UTC.
    day = imported(
        {
            "arrivals.csv": "flight,STA (UTC),ATA (UTC)\nZQ0,2026-03-08 04:30,2026-03-08 04:30\n"
            "ZQ1,2026-03-08 06:50,2026-03-08 07:10\nZQ2,2026-03-08 14:00,2026-03-08 14:00\n"
            "ZQ3,2026-03-09 03:50,2026-03-09 03:50\nZQ4,2026-03-09 04:10,2026-03-09 04:10\n",
            "departures.csv": "flight,std\nZQ9,2026-03-08T20:00Z\n",
        },
        "2026-03-08",
        timezone="America/New_York",
    )
    assert flights(day) == {"ZQ1": "02:50 03:10", "ZQ2": "10:00 10:00", "ZQ3": "23:50 23:50"}
    assert "the clocks change; all times are shown in UTC-04:00" in warned(day)


@pytest.mark.parametrize(("ahead", "said"), [(5, "taken as UTC"), (0, "taken as local already")])
def test_with_a_zone_the_night_shows_whether_bare_times_are_utc(ahead, said):
    def rows(first):
        hours = [(n, 6 + n % 16 + ahead) for n in range(first, first + 32)]
        return "".join(f"ZQ{n},2026-03-{9 + h // 24:02} {h % 24}:{n % 60:02}\n" for n, h in hours)

    files = {
        "arrivals.csv": f"flight,sta\n{rows(100)}",
        "departures.csv": f"flight,std\n{rows(200)}",
    }
    day = imported(files, "2026-03-09", timezone="UTC-5")
    assert (len(flights(day)), flights(day)["ZQ112"][:5]) == (32, "06:52")
    assert said in warned(day)


def test_a_bare_schedule_beside_actual_times_with_an_offset():
    text = "flight,sta,ata\nZQ1,2026-03-09 08:00,2026-03-09T{}\n"
    assert flights(arrivals_of(text.format("08:04+01:00"))) == {"ZQ1": "08:00 08:04"}
    with pytest.raises(InputError, match="give the airport's time zone"):
        arrivals_of(text.format("07:04Z"))
    day = arrivals_of(text.format("07:04Z"), timezone="Europe/Berlin")
    assert flights(day) == {"ZQ1": "08:00 08:04"}


def test_transfers_find_codeshares_and_the_right_one_of_two_flights():
    day = imported(
        {
            "arrivals.csv": 'flight,sta\n"ZQ1,YX71",08:00\nZQ2,09:00\n',
            "departures.csv": "flight,std\nZQ5,08:40\nZQ5,15:00\n",
            "pax.csv": "Inbound flight,Outbound flight,Pax\nYX 0071,ZQ5,40\nZQ2,ZQ5,3\nZQ7,ZQ5,9\n",
        },
        "2026-03-09",
        bags_per_passenger=2,
    )
    assert transfers(day) == {("ZQ1", "ZQ5"): 80, ("ZQ2", "ZQ5/2"): 6}
    assert day.tables["bags"]["bags"].max() <= 30
    assert "9 passengers in 1 row were left out" in warned(day)


def test_a_column_of_bad_times_is_one_message_and_can_be_skipped():
    text = "flight,sta\nZQ0,08:00\n" + "".join(f"ZQ{n},8:7{n}\n" for n in range(1, 10))
    with pytest.raises(InputError) as refused:
        arrivals_of(text, "2026-03-09")
    (problem,) = refused.value.problems
    assert (problem.file, problem.row, problem.column) == ("arrivals.csv", 3, "sta")
    day = arrivals_of(text, "2026-03-09", unreadable="skip")
    assert fates(day, "arrivals.csv") == {"used": 1, "skipped: a cell cannot be read": 9}
