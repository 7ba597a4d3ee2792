"""Which tests are slow, and the order that keeps two workers busy to the end."""

import inspect
from functools import cache
from types import CodeType

SLOW_FIXTURES = {"browser", "installed", "start_server"}

# These take seconds by their own work. Of one with several cases, the first counts as quick.
LONG = {
    "test_a_change_that_touches_nothing_adds_exactly_nothing",
    "test_a_dead_or_hung_worker_leaves_the_start_and_is_replaced",
    "test_a_disruption_changes_nothing_before_its_announcement",
    "test_a_generated_day_survives_csv_and_excel",
    "test_a_lock_never_changes",
    "test_a_preset_gives_the_papers_tables",
    "test_a_real_day_imports_and_replays",
    "test_a_redraw_is_a_day_like_any_other_and_follows_from_its_seed",
    "test_a_staffed_hour_saves_what_the_same_shift_in_the_tables_saves",
    "test_a_stretch_makes_the_whole_replays_decisions_and_few_of_them",
    "test_a_study_is_refused_before_it_starts",
    "test_a_what_if_that_changes_nothing_differs_by_exactly_0",
    "test_an_options_parts_add_up_to_its_effect_on_the_objective",
    "test_both_engines_reach_the_enumerated_optimum",
    "test_careful_costs_what_a_separate_prototype_of_the_rule_did",
    "test_changing_the_future_changes_no_earlier_decision",
    "test_damaged_bytes_give_a_message_or_a_day",
    "test_equal_candidates_are_rarely_given_a_sole_winner",
    "test_every_plan_obeys_the_rules",
    "test_no_policy_peeks_on_a_redraw",
    "test_on_a_served_variant_skill_passes_and_blind_play_fails",
    "test_one_failed_run_does_not_lose_the_others",
    "test_semi_with_every_flight_inside_is_sto_unless_a_queue_outlasts_it",
    "test_stepping_jumping_and_the_command_line_give_one_plan",
    "test_the_bound_of_the_tiny_day_is_its_enumerated_optimum",
    "test_the_bound_stays_a_bound_at_a_time_limit",
    "test_the_estimate_is_above_what_a_solve_takes",
    "test_the_exact_engine_drives_a_replay",
    "test_the_figures_so_far_end_as_the_days_score",
    "test_the_manuals_examples_run_and_one_is_careful_itself",
    "test_the_pyomo_objective_equals_the_recursions",
    "test_the_random_windows_are_not_trivial",
    "test_the_score_matches_feeding_in_second_by_second",
    "test_with_no_luck_in_the_plan_a_stretch_gives_the_whole_days_difference",
}


def is_slow(item):
    """It is long, uses a browser, a server or the wheel, or starts a process."""
    if item.originalname in LONG:
        return not hasattr(item, "callspec") or any(item.callspec.indices.values())
    fixtures = [found[-1].func for found in item._fixtureinfo.name2fixturedefs.values()]
    return bool(SLOW_FIXTURES & set(item.fixturenames)) or any(
        map(_starts_processes, [item.function, *fixtures])
    )


def rank(item):
    """The longest kinds first. The wheel compiles its solver while the other worker does ours."""
    uses = item.fixturenames
    return "installed" not in uses, "browser" not in uses, not item.get_closest_marker("slow")


@cache
def _starts_processes(function):
    """By the names in its code, and in the code of the tests' helpers that it calls."""
    seen, unread = set(), [function]
    while unread:
        function = inspect.unwrap(unread.pop())
        if function in seen or not inspect.isfunction(function):
            continue
        seen.add(function)
        if function.__module__.startswith("tests."):
            names = set(_names(function.__code__))
            if "subprocess" in names:
                return True
            unread += filter(inspect.isfunction, map(function.__globals__.get, names))
    return False


def _names(code):
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
