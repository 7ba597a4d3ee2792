"""Airports keep their days by date, and no failure or second writer leaves half of a change."""

import errno
import itertools
import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import pytest

from tbp import InputError, open_airport
from tbp.data import DatesTaken, Profile, setup_of_day
from tbp.data.rosters.roster import Roster, RosterShift
from tbp.data.setups.applying import with_setup
from tbp.data.setups.setup import Area
from tbp_ui.storage.airport_files import export_airport, import_airport
from tbp_ui.storage.airports import (
    airport_of,
    airport_problems,
    airports,
    create_airport,
    delete_airport,
    delete_dates,
    keep_days,
    rebuild_days,
    save_setup,
)
from tbp_ui.storage.days import keep_day, kept_days, loose_days, open_kept_day, path_of_day
from tbp_ui.storage.logs import kept_logs
from tbp_ui.storage.saved_files import own_exercises, saved_what_if
from tests.airport.kept import (
    FARTHER,
    HUB,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    add_exercise,
    add_log,
    add_what_if,
    day_on,
    files_in,
)
from tests.days import tiny
from tests.released.stored import RELEASES, copy_of

pytestmark = pytest.mark.usefixtures("days_read_once")


@pytest.fixture
def hub():
    return create_airport(HUB, [day_on(MONDAY), day_on(TUESDAY)])


def test_two_airports_keep_the_same_dates_apart(hub):
    other = create_airport(replace(HUB, name="Small  hub 2"), [day_on(MONDAY, 21), day_on(TUESDAY)])
    assert (
        open_airport("small HUB").day(MONDAY).bags + 1 == open_airport(other.name).day(MONDAY).bags
    )
    assert list(kept_days().values())[:2] == ["Small hub 2 2026-03-09", "Small hub 2 2026-03-10"]
    delete_airport(other.key)  # its Tuesday is the very day that the first has
    assert [day.digest for day in open_airport(hub.name).days()] == list(hub.day_ids.values())
    assert list(kept_days()) == list(hub.day_ids.values())
    with pytest.raises(InputError, match="'Small hub' is kept already"):
        create_airport(replace(HUB, name="SMALL  hub"))


def test_a_replaced_day_still_opens_but_is_not_offered(hub):
    old, new = day_on(MONDAY), day_on(MONDAY, 21)
    with pytest.raises(DatesTaken, match="2026-03-09"):
        keep_days(hub.key, [new, day_on(WEDNESDAY)], overwrite=False)
    with pytest.raises(InputError, match="one day a date"):
        keep_days(hub.key, [old, new])
    assert airports()[hub.key].day_ids == hub.day_ids
    assert keep_days(hub.key, [new]).day_ids[MONDAY] == new.digest
    assert old.digest not in kept_days() and airport_of(old.digest).key == hub.key
    assert open_kept_day(old.digest).digest == old.digest
    assert keep_days(hub.key, [old]).kept[MONDAY].ids == (old.digest, new.digest)


def roster(*shifts):
    usual = [RosterShift(area, 360, 720, 3) for area in HUB.area_names]
    return Roster((*usual, *(RosterShift("NORTH", *shift) for shift in shifts)))


@pytest.mark.parametrize(
    ("changes", "stale"),
    [
        ({"name": "Renamed", "profiles": {"ours": Profile()}}, []),
        ({"roster": roster((0, 900, 5, THURSDAY))}, []),
        ({"roster": roster((0, 900, 5, TUESDAY))}, [TUESDAY]),
        ({"roster": roster((1320, 1800, 5, MONDAY - timedelta(1)))}, [MONDAY]),
        ({"roster": roster((360, 900, 5, MONDAY.weekday()))}, [MONDAY]),
        ({"drives": FARTHER.drives}, [MONDAY, TUESDAY]),
        ({"currency": "EUR"}, [MONDAY, TUESDAY]),
    ],
)
def test_a_date_is_stale_only_while_its_own_part_of_the_set_up_differs(changes, stale):
    setup = replace(HUB, roster=roster())
    key = create_airport(setup, [day_on(MONDAY), day_on(TUESDAY)]).key
    assert save_setup(key, replace(setup, **changes)).stale_dates == stale
    assert save_setup(key, setup).stale_dates == []


def test_a_day_that_runs_past_midnight_depends_on_the_next_dates_first_shifts():
    late = tiny()
    late.tables["arrivals"].loc[5, "on_block"] = late.date + timedelta(hours=24, minutes=30)
    late.tables["about"].loc[len(late.tables["about"])] = "synthetic", "staffing"
    usual = replace(HUB, roster=roster((720, 900, 2)))
    key, before = create_airport(usual, [late]).key, with_setup(late, usual).digest
    for start, stale in ((270, [MONDAY]), (271, [])):
        setup = replace(HUB, roster=roster((720, 900, 2), (start, 600, 5, TUESDAY)))
        assert save_setup(key, setup).stale_dates == stale
        assert (with_setup(late, setup).digest != before) == bool(stale)


def test_logs_and_what_ifs_follow_a_rebuilt_day_and_exercises_stay(hub):
    old = day_on(MONDAY)
    log, what_if = add_log(old).log, add_what_if(old)
    add_exercise(old)
    save_setup(hub.key, FARTHER)
    rebuilt = rebuild_days(hub.key)
    new = open_kept_day(rebuilt.day_ids[MONDAY])
    assert rebuilt.stale_dates == [] and set(new.tables["drive_times"]["seconds"]) == {660}
    (followed,) = (policy.log for policy in kept_logs(new.digest).values())
    assert (followed.day, followed.decisions) == (new.digest, log.decisions)
    assert saved_what_if(what_if).day == new.digest
    assert [exercise.day for exercise in own_exercises()[0].values()] == [old.digest]

    delete_dates(hub.key, [MONDAY])
    assert list(loose_days()) == [old.digest] and not kept_logs(new.digest)


def test_what_no_longer_fits_stays_with_the_old_day(hub):
    old = day_on(MONDAY)
    add_log(old)
    what_if = add_what_if(old)
    renamed = replace(old, tables={n: t.replace("NORTH", "NORD") for n, t in old.tables.items()})
    for new in (day_on(MONDAY, 21), old, renamed):
        keep_days(hub.key, [new])
        assert len(kept_logs(new.digest)) == (new is old)
    assert saved_what_if(what_if).day == old.digest


def test_a_rebuild_that_one_date_refuses_changes_none(hub, home):
    save_setup(hub.key, FARTHER)
    (home / "days" / f"{hub.day_ids[TUESDAY]}.zip").write_bytes(b"PK")
    before = files_in(home)
    with pytest.raises(InputError, match=r"Small hub 2026-03-10: .* readable zip"):
        rebuild_days(hub.key)
    assert files_in(home) == before


def test_visitors_who_save_at_once_lose_no_date(hub):
    dates = [WEDNESDAY + timedelta(n) for n in range(4)]
    days = list(map(day_on, dates))
    with ThreadPoolExecutor(len(days)) as threads:
        list(threads.map(lambda day: keep_days(hub.key, [day]), days))
    assert airports()[hub.key].dates == [MONDAY, TUESDAY, *dates]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[kept]", "[kept", "is not a set-up in TOML"),
        ("[kept]\nformat = 1", "[kept]\nformat = 2", "upgrade tbp"),
        ('09 = { day = "', '09 = { day = "../', "'2026-03-09' under [kept]"),
        ("2026-03-10 = ", "2026-03-32 = ", "'2026-03-32' under [kept]"),
        ("2026-03-10 = {", "2026-03-10 = { replaced = 7,", "'2026-03-10' under [kept]"),
    ],
)
def test_a_damaged_airport_is_reported_and_never_overwritten(hub, home, old, new, cause):
    path = home / "airports" / f"{hub.key}.toml"
    path.write_text(damaged := path.read_text().replace(old, new))
    assert airports() == {} and cause in str(airport_problems()[0])
    with pytest.raises(InputError):
        save_setup(hub.key, FARTHER)
    delete_airport(create_airport(HUB, [day_on(MONDAY)]).key)
    assert path.read_text() == damaged
    assert {path.stem for path in (home / "days").iterdir()} == set(hub.day_ids.values())


@pytest.mark.parametrize("name", ["../../x", "CON", "東京", '"]\n[kept]', ".lock", "a" * 80])
def test_any_name_gives_a_plain_file_in_the_airports_folder(home, name):
    airport = create_airport(replace(HUB, name=name), [day_on(MONDAY)])
    assert airport.name == " ".join(name.split()) and airport.dates == [MONDAY]
    assert set(files_in(home)) == {
        f"airports/{airport.key}.toml",
        f"days/{day_on(MONDAY).digest}.zip",
    }
    assert airport.key.replace("-", "").isalnum() and airport.key.isascii() and airport.key != "con"


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_released_days_keep_their_ids_at_an_airport(home, release):
    copy_of("home", home, release)
    sizes = {path.stem: path.stat().st_size for path in (home / "days").iterdir()}
    assert set(loose_days()) == set(sizes)
    day_id = min(sizes, key=sizes.get)
    day, logs = open_kept_day(day_id), set(kept_logs(day_id))
    airport = create_airport(setup_of_day(day, day_id), [day], stale=True)
    assert (list(airport.day_ids.values()), airport.stale_dates) == ([day_id], [])
    assert [again.digest for again in open_airport(day_id).days()] == [day_id]
    assert day_id not in loose_days() and set(kept_logs(day_id)) == logs


def test_a_day_that_comes_as_it_is_is_stale_if_the_set_up_says_otherwise(hub):
    assert keep_days(hub.key, [day_on(WEDNESDAY)], stale=True).stale_dates == [WEDNESDAY]
    built = open_kept_day(rebuild_days(hub.key).day_ids[WEDNESDAY])
    assert keep_days(hub.key, [built], stale=True).stale_dates == []


def seen():
    """Say what a visitor finds, with the size of each day's file."""
    assert not airport_problems()
    ids = sorted(kept_days())
    sizes = [path_of_day(day_id).stat().st_size for day_id in ids]
    return ids, sizes, [(one.setup.area_names, dict(one.kept)) for one in airports().values()]


def stop_at(step, stop, patch):
    """Call `stop` before the write with this number. Each rename has a sync on either side."""
    steps = itertools.count()
    for name in ("fsync", "unlink"):
        real = getattr(os, name)
        patch(os, name, lambda *a, real=real, **k: stop() if next(steps) == step else real(*a, **k))


def is_killed_at(step, change):
    if (child := os.fork()) == 0:
        try:
            stop_at(step, lambda: os.kill(os.getpid(), signal.SIGKILL), setattr)
            change()
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="Windows cannot fork")
@pytest.mark.parametrize("kind", ["save", "delete"])
def test_a_killed_change_leaves_the_old_airport_or_the_new(home, tmp_path, kind):
    key = create_airport(HUB, [day_on(MONDAY)]).key
    days, wider = [day_on(MONDAY, 21), day_on(TUESDAY)], (*HUB.areas, Area("EAST"))

    def change():
        if kind == "save":
            keep_days(key, days, replace(HUB, areas=wider))
        else:
            delete_airport(key)

    old, old_files = seen(), set(files_in(home))
    shutil.copytree(home, tmp_path / "old")
    change()
    new, new_files, found = seen(), set(files_in(home)), []
    for step in itertools.count():
        shutil.rmtree(home)
        shutil.copytree(tmp_path / "old", home)
        if not is_killed_at(step, change):
            break
        found.append([old, new].index(seen()))
        delete_airport(create_airport(replace(HUB, name="Next")).key)  # the lock is free again
        left = {name for name in files_in(home) if not name.endswith(".part")}
        assert left == [old_files, new_files][found[-1]]
    assert found == sorted(found) and set(found) == {0, 1}


def test_a_day_that_is_kept_after_a_killed_save_is_not_cleared_away(hub, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("tbp.data.airports.transaction._clear_up", lambda: None)
        patch.setattr("tbp.data.airports.keeping.write_setup", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            keep_days(hub.key, [day_on(WEDNESDAY)])
    assert not loose_days()
    day_id = keep_day(day_on(WEDNESDAY))
    save_setup(hub.key, HUB)
    assert list(loose_days()) == [day_id]


def test_an_import_into_a_full_disk_leaves_nothing(hub, home, tmp_path, monkeypatch):
    add_log(day_on(MONDAY))
    add_what_if(day_on(MONDAY))
    (file := tmp_path / "hub.zip").write_bytes(export_airport(hub.key))
    shutil.rmtree(home)

    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("tbp.data.airports.keeping.write_setup", full)
    with pytest.raises(OSError, match="No space"):
        import_airport(file)
    assert files_in(home) == {}
