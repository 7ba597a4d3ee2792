"""Analyse a replay: what a minute or the whole day looked like, and why."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp.analysis.airlines import (
        UNKNOWN_AIRLINE,
        Leg,
        airline_of,
        airlines_by_bags,
        find_airline,
        flight_pairs,
        flights_of,
    )
    from tbp.analysis.area_choice import CAUSES, area_options, explain_choice
    from tbp.analysis.board import BoardFlight, arrivals_in_view, board_flights
    from tbp.analysis.connections import RISK_LEVELS, Journey, connections_at_risk, tightest_journey
    from tbp.analysis.cost_allocation import AMOUNTS, CostAllocation
    from tbp.analysis.day_review import DayReview, flight_regrets
    from tbp.analysis.day_search import SearchHit, search_day
    from tbp.analysis.direct_runs.bound import savings_bound
    from tbp.analysis.direct_runs.candidates import CandidateFinder, Candidates
    from tbp.analysis.direct_runs.dispatcher import Dispatcher, runs_for, runs_for_each
    from tbp.analysis.direct_runs.fleet import MOST_VEHICLES, Fleet, Run, pairs_in, require_vehicles
    from tbp.analysis.direct_runs.holds import HOLD_AHEAD_MINUTES, hold_advice
    from tbp.analysis.direct_runs.live import LiveRuns, RunsAt
    from tbp.analysis.direct_runs.pairs import pairs_of
    from tbp.analysis.direct_runs.result import DirectRuns, dispatch_direct_runs
    from tbp.analysis.disruption_text import (
        describe_disruption,
        disruption_as_table,
        disruption_from_table,
        read_time,
    )
    from tbp.analysis.events import OVERLOAD, Event, ReplayLog
    from tbp.analysis.filters import Filters
    from tbp.analysis.flight_history import (
        STAGES,
        FlightHistory,
        cost_of_other_areas,
        journey_times,
    )
    from tbp.analysis.highs import solve_with_highs
    from tbp.analysis.intervals import NOISE, Interval, mean_interval
    from tbp.analysis.labels import FIGURE_NAMES, STATUS_MEANINGS, TERM_NAMES, hour_in_words
    from tbp.analysis.log_patterns import GROUPINGS, NOT_LOGGED, costly_patterns
    from tbp.analysis.moments import STRETCH_MINUTES, key_moments
    from tbp.analysis.outcome import MISS_CAUSES, MISSES, Outcome
    from tbp.analysis.scene import OTHER_AIRLINES_FLIGHT, Scene, map_data
    from tbp.analysis.snapshot import LoadProfile, Snapshot
    from tbp.analysis.solved_window import SolvedWindow, rebuild_window
    from tbp.analysis.traffic import morning_peak, scheduled_bags
else:
    offer_lazily(globals())
