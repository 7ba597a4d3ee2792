import pytest

from tbp import InputError, import_day, load_day
from tbp.data.importers.profile import Profile, TableChoice, read_profile
from tests.importers.reading import flights

STRANGE = """Qa,Qb,Qc,Qd,Qe
in,ZQ1,2026-03-09 08:00,2026-03-09 08:04,k1
in,ZQ2,2026-03-09 09:00,2026-03-09 09:00,k9
out,ZQ3,2026-03-09 11:00,2026-03-09 11:20,k1
"""
FEW_LINES = """
[columns]
scheduled = "Qc"
actual = "Qd"
status = "Qe"
[statuses]
k1 = "operated"
k9 = "cancelled"
"""


def test_a_profile_of_a_few_lines_says_what_a_file_does_not(tbp, tmp_path):
    (file := tmp_path / "export.csv").write_text(STRANGE.replace("ZQ", "ZQ10"))
    (profile := tmp_path / "p.toml").write_text(FEW_LINES)
    with pytest.raises(InputError, match=r"recognised as the scheduled time; is it one of 'Qc'"):
        import_day(file)
    code, said, _ = tbp("import", file, "--profile", profile, "--out", tmp_path / "day")
    day = load_day(tmp_path / "day")
    assert (code, flights(day)) == (0, {"ZQ101": "08:00 08:04", "ZQ102": "09:00 never"})
    for account in (said, str(day.account), tbp("check", tmp_path / "day")[1]):
        assert "'Qd' is the actual time" in account
        assert "1 used as arrivals: cancelled" in account
    profile.write_text(FEW_LINES.replace("Qd", "Qdd"))
    with pytest.raises(InputError, match="has no heading 'Qdd'; did you mean 'Qd'"):
        import_day(file, profile=profile)


def test_a_profile_survives_its_file():
    tables = tuple(
        TableChoice(
            name=name, shape=name, headings=('a"b', "到达"), columns={"flight": "到达", "stand": ""}
        )
        for name in ("arrivals", "departures")
    )
    profile = Profile(airport="HUB", seed=3, statuses={"a = b": "cancelled"}, tables=tables)
    assert read_profile(profile.as_toml().encode(), "p.toml") == profile
    assert profile.choice_for("departures 2026-03-10", ['a"b', "到达"]).shape == "departures"
    assert profile.choice_for("export", ['a"b', "到达"]).shape == ""
    assert profile.choice_for("arrivals", ["other", "headings"]) == TableChoice()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 4", "upgrade tbp"),
        ("airprot = 'HUB'", "did you mean 'airport'"),
        ("[columns]\nschedule = 'x'", "did you mean 'scheduled'"),
        ("[statuses]\nx = 'gone'", "it may be operated, cancelled"),
        ("seed = 'one'", "seed must be from 0"),
        ("tables = 3", r"under \[\[tables\]\]"),
        ("shape = = 1", "line 1"),
    ],
)
def test_what_is_wrong_with_a_profile_is_said(text, message):
    with pytest.raises(InputError, match=rf"p\.toml: .*{message}"):
        read_profile(text.encode(), "p.toml")
