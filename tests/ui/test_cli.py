import json
import socket

import pytest

from tbp import load_day
from tests.days import DATA, TINY, tiny_files, zipped


def test_check_describes_a_good_day(tbp):
    code, out, _ = tbp("check", TINY)
    assert code == 0
    assert "2 areas, 6 arrivals, 4 departures, 180 bags" in out


def test_check_lists_a_bad_days_problems(tbp, tmp_path):
    (tmp_path / "bad.zip").write_bytes(
        zipped(tiny_files(bags=("C2,XB8,20", "C2,XB8,x"), areas=None))
    )
    assert tbp("check", tmp_path / "bad.zip") == (
        2,
        "",
        "tbp: 2 problems\nareas.csv: the table is missing\n"
        "bags.csv, row 4, column bags: 'x' is not a number\n",
    )


def test_replay_prints_one_json_object_and_progress_apart(tbp):
    code, out, err = tbp("replay", TINY, "--policy", "semi", "--json")
    answer = json.loads((DATA / "tiny.score.json").read_text())
    assert code == 0
    assert json.loads(out).keys() >= answer.keys()
    assert json.loads(out)["terms"].keys() == answer["terms"].keys()
    assert "100%" in err


def test_until_scores_only_what_is_locked(tbp):
    report = json.loads(tbp("replay", TINY, "--policy", "det", "--until", "08:05", "--json")[1])
    assert (report["finished"], report["trips"], report["bags"]) == (False, 3, 113)


def test_a_replays_plan_scores_the_same_even_with_formula_names(tbp, tmp_path):
    day = tmp_path / "day.zip"
    day.write_bytes(zipped({n: t.replace("NORTH", "=A1") for n, t in tiny_files().items()}))
    tbp("replay", day, "--policy", "det", "--out", tmp_path)
    assert ",'=A1," in (tmp_path / "assignments.csv").read_text()
    scored = json.loads(tbp("score", day, tmp_path / "assignments.csv", "--json")[1])
    assert scored["terms"] == json.loads((tmp_path / "run.json").read_text())["terms"]


def test_any_setting_can_be_set(tbp):
    out = tbp("score", TINY, DATA / "tiny.plan.csv", "--json", "--set", "weights.late=0")[1]
    assert json.loads(out)["objective"] == pytest.approx(10511.473 - 455, abs=0.001)


def test_bound(tbp):
    report = json.loads(tbp("bound", TINY, "--json")[1])
    assert (report["bound"], report["objective"]) == pytest.approx((6095.837, 6095.837), abs=0.001)


def test_generate_does_not_replace_another_day_unasked(tbp, tmp_path):
    command = "generate", "--bags", 500, "--arrivals", 9, "--out", tmp_path, "--seed"
    assert [tbp(*command, seed)[0] for seed in (1, 1, 2)] == [0, 0, 2]
    first = load_day(tmp_path)
    assert (first.bags, len(first.tables["arrivals"])) == (500, 9)
    assert tbp(*command, 2, "--force")[0] == 0
    assert load_day(tmp_path).digest != first.digest


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("check", "nowhere"), "no such folder or file"),
        (("app", "nowhere"), "no such folder or file"),
        (("score", TINY, "nowhere.csv"), "nowhere.csv: cannot be read"),
        (("replay", TINY, "--policy", "best"), "invalid choice"),
        (("replay", TINY, "--policy", "det", "--every", "0"), "every must be"),
        (("replay", TINY, "--policy", "det", "--until", "8h"), "must look like 08:30"),
        (("replay", TINY, "--policy", "det", "--set", "omgea=3"), "did you mean 'omega'"),
        (("replay", TINY, "--policy", "det", "--set", "weights.queue1=1"), "must not decrease"),
        (("replay", TINY, "--policy", "det", "--out", TINY / "bags.csv"), "bags.csv"),
        (("bound", TINY, "--time-limit", "-1"), "time_limit_seconds must be"),
        (("generate", "--bags", "-5", "--seed", "1", "--out", "x"), "bags must be"),
    ],
)
def test_bad_input_exits_2_with_a_message(tbp, arguments, message):
    code, out, err = tbp(*arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_a_busy_port_is_named(tbp):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, err = tbp("app", "--port", taken.getsockname()[1])
    assert code == 2
    assert "is not free" in err


@pytest.mark.usefixtures("shared_workers")
def test_a_presets_settings_do_not_reach_the_next_command(tbp, tmp_path):
    def objective():
        return json.loads(tbp("replay", "small", "--policy", "det", "--json")[1])["objective"]

    before = objective()
    assert tbp("study", TINY, "--preset", "omega", "--seeds", 1, "--out", tmp_path)[0] == 0
    assert objective() == before
