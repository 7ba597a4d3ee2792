"""A whole day's staffing may be in people, or a proposal."""

import pytest

from tbp import load_day, write_day
from tbp.data.tables.provenance import about_of
from tbp_core.day import InputError
from tests.days import tiny

PROPOSAL = (
    "area,start,end,bags_per_minute,people,basis\n"
    "NORTH,2026-03-09 06:00,2026-03-09 12:00,12,3,proposed\n"
    "SOUTH,2026-03-09 06:00,2026-03-09 12:00,8,{},proposed"
)


def rates(day):
    rows = day.tables["staffing"].to_numpy()
    return [f"{area} {start:%H}-{end:%H} {rate:g}" for area, start, end, rate in rows]


@pytest.mark.parametrize(
    "staffing",
    [
        "area,start,end,people\nNORTH,06:00,12:00,2\nNORTH,09:00,12:00,1\nsouth,06:00,12:00,1",
        "People on duty\nHour,NORTH,SOUTH\n06:00,2,1\n09:00,3,1",
    ],
)
def test_people_count_at_the_days_rate(staffing, tmp_path):
    day = tiny(staffing=staffing)
    assert rates(day) == ["NORTH 06-09 8", "NORTH 09-12 12", "SOUTH 06-12 4"]
    assert about_of(day)["assumed"] == "4 bags a minute a person"
    assert "people, who take 4 bags a minute each" in str(day.account)
    assert day.account.balanced
    write_day(day, tmp_path)
    assert load_day(tmp_path).digest == day.digest
    figures = "figure,value,basis\nbags_per_minute_per_person,2.5,given"
    own = tiny(staffing=staffing, setup_figures=figures)
    assert rates(own) == ["NORTH 06-09 5", "NORTH 09-12 7.5", "SOUTH 06-12 2.5"]
    assert "assumed" not in about_of(own)


def test_people_for_another_date_are_refused():
    with pytest.raises(InputError, match=r"staffing\.csv: has no shift on 2026-03-09"):
        tiny(staffing="date,area,start,end,people\n2026-04-01,NORTH,06:00,12:00,2")


def test_a_bare_grid_stays_a_rate_and_is_doubted_if_it_is_too_little(small, tmp_path):
    write_day(small, tmp_path)
    for number, doubted in ((5, True), (30, False)):
        rows = (f"{hour}:00,{number},{number},{number}" for hour in range(5, 12))
        (tmp_path / "staffing.csv").write_text("\n".join(["Hour,A-HALL,B-HALL,C-HALL", *rows]))
        day = load_day(tmp_path)
        assert set(day.tables["staffing"]["bags_per_minute"]) == {number}
        assert any("look like people" in one.cause for one in day.warnings) == doubted


def test_a_proposal_loads_without_warnings_and_is_not_real(tmp_path):
    day = tiny(staffing=PROPOSAL.format(2), about='key,value\nreal,"flights, staffing"')
    write_day(day, tmp_path)
    for one in (day, load_day(tmp_path)):
        assert (rates(one), one.warnings) == (["NORTH 06-12 12", "SOUTH 06-12 8"], tiny().warnings)
        assert about_of(one) == about_of(one) | {
            "real": "flights",
            "assumed": "staffing as proposed",
        }
        assert "staffing" not in [entry.text for entry in one.account.of("real")]


def test_a_proposal_whose_people_were_edited_says_so():
    said = " ".join(map(str, tiny(staffing=PROPOSAL.format(5)).warnings))
    assert "row 3 has 5 people" in said
    assert "The rates were used" in said
