"""Gets days into tbp and out again: files, tables, importers, logs, maps and the generator."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .airports.airport import Airport
    from .airports.airport_file import AIRPORT_SUFFIX, AirportFile, is_airport_file
    from .airports.exchange import pack_airport, unpack_airport
    from .airports.finding import (
        airport_named,
        airport_of,
        airport_problems,
        dates_with_a_log,
        kept_airports,
        kept_as_coming,
        kept_with_log,
        past_dates,
        read_kept_day,
        require_airport,
    )
    from .airports.home import DAY_ID, day_path, forecast_path, home, logs_folder
    from .airports.keeping import (
        DatesTaken,
        OnProgress,
        create_airport,
        keep_days,
        rebuild_days,
        remove_airport,
        remove_dates,
        save_setup,
        stored_airport,
    )
    from .airports.transaction import transaction, unfinished_days
    from .baglogs.importing import with_lines
    from .baglogs.lines import LANES_KEY, LINE_KEY
    from .day_settings import default_settings, with_varying_times
    from .dispatchers.day_policy import (
        DISPATCHERS,
        Dispatchers,
        dispatchers_of,
        policy_on,
        usual_policy,
        with_fewest_solves,
        without_log,
    )
    from .dispatchers.habit import Habit, habit_in_words
    from .file_sorting import SortedFiles, sort_files
    from .files.disk import move_together, write_safely, write_together
    from .files.encoding import decode_text
    from .files.find import FoundTables
    from .files.read import Hints, build_day, find_day, read_day
    from .files.sheets import read_lone_table
    from .files.sources import FILE_SUFFIXES, Source, Upload
    from .files.template import blank_template, example_workbook
    from .files.workbook import as_workbook
    from .files.write import (
        as_csv,
        day_workbook,
        rows_as_csv,
        table_files,
        write_day,
        zipped,
        zipped_files,
    )
    from .fitting.estimate_log import EstimateLog, is_estimate_log, log_of_day, read_estimates
    from .fitting.fit import Fit, fit_log
    from .fitting.statistics import TREND_MINUTES, ErrorStatistics, error_statistics
    from .fitting.student_t import log_density
    from .importers.complete import BAGS_AN_ARRIVAL
    from .importers.drafts import draft_profile, with_guesses
    from .importers.import_files import ImportFiles, layouts_of, open_import_files, own_table
    from .importers.layout import Layout, TablePreview
    from .importers.pipeline import (
        MOST_DATES,
        date_from,
        dates_between,
        full_dates,
        import_dates,
        import_flights,
        logged_dates,
        read_logs,
        setup_from_files,
    )
    from .importers.profile import Profile, TableChoice, profile_from, read_profile, with_meaning
    from .importers.report import ImportReport
    from .importers.roles import (
        AIRPORT_SHAPES,
        MAIN_ROLES,
        OF_A_JOURNEY,
        OF_A_SCAN,
        SHAPES,
        SIDES,
        role_label,
        role_of,
        roles_of,
    )
    from .learning.airport import learn_airport
    from .learning.belts import measure_belts
    from .learning.findings import Finding, Learning
    from .learning.rates import measure_rates
    from .learning.reach import measure_reach
    from .limits import LIMITS_IN_WORDS
    from .loading import Columns, DaySource, as_list, as_sources, days_in, load_day, plain_frame
    from .logs.decision_log import FILL_INS, DecisionLog
    from .logs.log_choices import LOG_COLUMNS, LogSurvey, survey_log
    from .logs.log_policy import LogPolicy, RealDecisions
    from .logs.log_rows import LogChoices
    from .logs.reading import read_log
    from .maps.apron_layout import ApronLayout
    from .maps.matching import match_stands
    from .maps.osm import OVERPASS_QUERY, read_map
    from .maps.placement import HOW_ESTIMATED, MapPlacement
    from .maps.shapes import GATE, ROAD_FACTOR, STAND, AirportMap, Points, distances, in_metres
    from .plans import PlanSource, read_plan
    from .rosters.day_shifts import AS_PROPOSED
    from .rosters.roster import (
        DAY_MINUTES,
        LATEST_END,
        MOST_PEOPLE,
        Roster,
        RosterShift,
        hours_in_words,
    )
    from .rosters.roster_cells import hours_in
    from .rosters.roster_words import PERSON_RATE, PROPOSED, people_in_words, rate_in_words
    from .rosters.weekdays import On, days_named
    from .setups.applying import UNLOADING, setup_of_day, with_setup
    from .setups.day_forecast import with_habit, with_transfers
    from .setups.day_learnt import error_rows, learnt_curve, learnt_from
    from .setups.drivers import (
        count_of_drivers,
        driver_shifts,
        drivers_as_text,
        drivers_in_words,
    )
    from .setups.figure_sheets import spread_in, with_value
    from .setups.places import pier_called
    from .setups.profiles import fits, profile_at, with_saved
    from .setups.replacing import changed_day, day_among, has_flights, is_whole_day, with_tables
    from .setups.setup import NO_AREA, USUAL, Area, Setup, Times
    from .setups.setup_checks import LEVELS, checked
    from .setups.setup_file import (
        NO_WAY,
        is_setup,
        load_setup,
        map_file,
        setup_as_toml,
        write_setup,
    )
    from .setups.setup_words import dates_in_words, learnt_in_sentences, setup_in_words
    from .setups.sheets import AirportSheets, airport_sheets, read_sheets_into
    from .synthetic.actual_times import with_made_up_times
    from .synthetic.generator import GeneratorError, GeneratorOptions, generate
    from .synthetic.samples import SAMPLE_FOLDER, is_sample, load_sample, sample_week, samples
    from .tables.cells import parse_number
    from .tables.date_rules import ORDER_QUESTION
    from .tables.doubts import Doubt
    from .tables.figures import (
        ASSUMED,
        FIGURES,
        FORMER_SPREAD,
        GIVEN,
        LEARNT,
        SPREADS,
        USUAL_CURRENCY,
        Figure,
        assumed_figure,
        currency_of,
        figure_of,
        setup_row,
    )
    from .tables.grid import Grid, find_header, plain_name
    from .tables.provenance import (
        EVERYTHING,
        badge_of,
        has_made_up_bags,
        is_coming,
        is_simulated,
        made_up_parts,
        parts_in,
    )
    from .tables.spelling import DATE_ORDERS, DateOrder
    from .tables.units import spelt_duration
else:
    offer_lazily(globals())
