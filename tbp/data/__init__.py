"""Gets days into tbp and out again: files, tables, importers, logs, maps and the generator."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp.data.files.day_folder import table_files
    from tbp.data.files.disk import move_together, write_safely, write_together
    from tbp.data.files.encoding import decode_text
    from tbp.data.files.find import FoundTables
    from tbp.data.files.read import Hints, build_day, find_day, read_day
    from tbp.data.files.sheets import read_lone_table
    from tbp.data.files.sources import FILE_SUFFIXES, Upload
    from tbp.data.files.template import blank_template, example_workbook
    from tbp.data.files.workbook import as_workbook
    from tbp.data.files.write import as_csv, day_workbook, rows_as_csv, write_day, zipped
    from tbp.data.fitting.estimate_log import EstimateLog, log_of_day, read_estimates
    from tbp.data.fitting.fit import Fit, fit_log
    from tbp.data.fitting.statistics import TREND_MINUTES, ErrorStatistics, error_statistics
    from tbp.data.fitting.student_t import log_density
    from tbp.data.importers.complete import BAGS_AN_ARRIVAL
    from tbp.data.importers.import_files import (
        ImportFiles,
        layouts_of,
        open_import_files,
        own_table,
    )
    from tbp.data.importers.layout import Layout
    from tbp.data.importers.pipeline import (
        MOST_DATES,
        date_from,
        dates_between,
        import_dates,
        import_flights,
    )
    from tbp.data.importers.profile import Profile, TableChoice, profile_from, read_profile
    from tbp.data.importers.report import ImportReport
    from tbp.data.importers.roles import MAIN_ROLES, SHAPES, SIDES, role_label, role_of, roles_of
    from tbp.data.importers.statuses import MEANINGS
    from tbp.data.limits import LIMITS_IN_WORDS
    from tbp.data.loading import Columns, DaySource, as_list, as_sources, load_day, plain_frame
    from tbp.data.logs.decision_log import FILL_INS, DecisionLog
    from tbp.data.logs.log_policy import LogPolicy
    from tbp.data.logs.reading import read_log
    from tbp.data.maps.apron_layout import ApronLayout
    from tbp.data.maps.osm import OVERPASS_QUERY, read_map
    from tbp.data.maps.placement import HOW_ESTIMATED, MapPlacement
    from tbp.data.maps.shapes import GATE, ROAD_FACTOR, AirportMap, Points, distances, in_metres
    from tbp.data.plans import PlanSource, read_plan
    from tbp.data.synthetic.generator import GeneratorError, GeneratorOptions, generate
    from tbp.data.synthetic.samples import SAMPLE_FOLDER, is_sample, load_sample, samples
    from tbp.data.tables.date_rules import ORDER_QUESTION
    from tbp.data.tables.grid import Grid, find_header, plain_name
    from tbp.data.tables.provenance import EVERYTHING, parts_in
    from tbp.data.tables.spelling import DATE_ORDERS, DateOrder
else:
    offer_lazily(globals())
