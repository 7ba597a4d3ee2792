"""Analyse a replay: what a minute or the whole day looked like, and why."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .airlines import (
        Leg,
        airline_among,
        airline_of,
        airlines_by_bags,
        find_airline,
        flight_pairs,
        flights_of,
    )
    from .area_choice import CAUSES, area_options, explain_choice
    from .board import BoardFlight, arrivals_in_view, board_flights
    from .connection_times import (
        MISS_BLAME,
        ON_TIME_MINUTES,
        blame_for,
        minutes_needed,
        terminals_of,
    )
    from .connections import RISK_LEVELS, Journey, connections_at_risk, tightest_journey
    from .cost_allocation import CostAllocation
    from .day_review import DayReview, flight_regrets
    from .day_search import SearchHit, search_day
    from .direct_runs.bound import savings_bound
    from .direct_runs.candidates import CandidateFinder, Candidates
    from .direct_runs.dispatcher import Dispatcher, runs_for, runs_for_each
    from .direct_runs.fleet import MOST_VEHICLES, Fleet, Run, pairs_in, require_vehicles
    from .direct_runs.holds import HOLD_AHEAD_MINUTES, hold_advice
    from .direct_runs.live import LiveRuns, RunsAt
    from .direct_runs.pairs import pairs_of
    from .direct_runs.result import DirectRuns, dispatch_direct_runs
    from .disruption_text import (
        describe_disruption,
        disruption_as_table,
        disruption_from_table,
        read_time,
    )
    from .drivers import LONG_WAIT_MINUTES, DriverBoard, Spells, most_busy, with_every_driver
    from .events import NO_DRIVER, OVERLOAD, Event, ReplayLog
    from .filters import Filters
    from .flight_history import STAGES, FlightHistory, cost_of_other_areas, journey_times
    from .formatting import FIGURE_UNITS, MINUS, PERCENT, as_written, money, written, written_parts
    from .highs import solve_with_highs
    from .intervals import NOISE, Interval, mean_interval, percent_change
    from .labels import FIGURE_NAMES, STATUS_MEANINGS, TERM_NAMES, hour_in_words
    from .log_patterns import GROUPINGS, NOT_LOGGED, costly_patterns
    from .logged_bags import counted_bags, missed_by_arrival
    from .moments import STRETCH_MINUTES, key_moments
    from .outcome import MISS_CAUSES, MISSES, Outcome, causes_under
    from .review_tables import (
        AGAINST_HINDSIGHT,
        BY_CAUSE,
        EPISODES,
        EVENNESS,
        MISS_GROUPS,
        breakdowns,
        day_tables,
        settings_in_words,
    )
    from .scene import OTHER_AIRLINES_FLIGHT, Scene, map_data
    from .snapshot import LoadProfile, Snapshot
    from .solved_window import SolvedWindow, rebuild_window
    from .traffic import morning_peak, scheduled_bags
else:
    offer_lazily(globals())
