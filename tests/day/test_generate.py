import numpy as np
import pytest

from scripts.rebuild_samples import FITTING_SEEDS, STORED
from tbp import Settings, generate_day, replay_day
from tbp.data.fitting.estimate_log import log_of_day
from tbp.data.fitting.fit import coverage
from tbp.data.fitting.student_t import fit_student_t
from tbp.data.synthetic.generator import generate
from tbp.data.synthetic.samples import SAMPLE_FOLDER, samples
from tbp_core.replay.timeline import Timeline
from tests.days import sample

TABLE_1 = [46028, 34857, 37877, 38826, 38247, 35630, 32440, 31070, 30730]

pytestmark = pytest.mark.xdist_group("nine days")  # so that one worker makes them


@pytest.fixture(scope="module")
def days():
    return [sample(f"d{number}") for number in range(1, 10)]


def test_the_samples_have_the_papers_bag_counts(days):
    assert [day.bags for day in days] == TABLE_1
    assert all(day.synthetic and not day.warnings for day in days)


@pytest.mark.parametrize("name", STORED)
def test_a_stored_sample_is_what_its_recipe_makes(name):
    assert sample(name).digest == generate(samples()[name].options).digest


def test_the_samples_stay_small():
    assert sum(path.stat().st_size for path in SAMPLE_FOLDER.rglob("*.csv")) < 5e6


def test_the_seed_decides_the_day():
    one, again, other = (generate_day(bags=900, seed=seed).digest for seed in (1, 1, 2))
    assert one == again != other


@pytest.mark.parametrize(
    ("bags", "arrivals", "areas"), [(1, None, 6), (50, 1, 2), (10, 300, 8), (8000, 20, 7)]
)
def test_odd_sizes_give_days_that_replay(bags, arrivals, areas):
    day = generate_day(bags=bags, seed=3, arrivals=arrivals, areas=areas)
    assert len(day.tables["areas"]) == areas
    assert replay_day(day, "nearest", Settings(every=30)).score.bags == bags


def test_a_day_has_its_share_of_surprises(days):
    tables = days[1].tables
    fields = tables["updates"]["field"].value_counts()
    assert fields["stand"] == (tables["arrivals"]["planned_stand"] != "").sum() > 10
    cancelled = (
        tables["arrivals"]["on_block"].isna().sum() + tables["departures"]["off_block"].isna().sum()
    )
    assert 2 <= fields["cancelled"] == cancelled <= 12


def test_the_updates_reproduce_the_papers_three_facts(days):
    leads, errors, flights = [], [], 0
    for day in days:
        minutes, updates = Timeline.of(day).hub.minutes, day.tables["updates"]
        updates = updates[updates["field"] == "on_block"]
        actual = updates["flight"].map(day.tables["arrivals"].set_index("flight")["on_block"])
        leads.append(minutes(updates["value"]) - minutes(updates["time"]))
        errors.append(minutes(actual) - minutes(updates["value"]))
        flights += updates["flight"].nunique()
    lead, error = np.concatenate(leads), np.concatenate(errors)
    assert len(error) / flights == pytest.approx(8.9, abs=0.2)
    assert np.polyfit(lead[lead <= 60], error[lead <= 60], 1) == pytest.approx([-0.191, 3.42], 0.08)
    assert fit_student_t(error) == pytest.approx([-1.739, 4.062, 4.552], 0.15)


def test_the_built_in_table_describes_days_it_was_not_fitted_on(days):
    assert not {sample.options.seed for sample in samples().values()} & set(FITTING_SEEDS)
    found = coverage(days[2].tables["uncertainty"], log_of_day(days[2]).samples)
    assert found == pytest.approx({50: 0.5, 80: 0.8, 95: 0.95}, abs=0.05)
