"""A day with two trips, to work on paper."""

from tests.direct_runs.days import paper_day

TWO_TRIPS = "container,arrival,trip,unload_minutes\nC1,A1,T1,4\nC2,A1,T2,6"


def two_trips(first="09:30", second="08:42", **more):
    """T1 is ready at 08:04 and T2 at 08:06. A lone driver is at the hall at 08:09, free at 08:11,
    and back for T2 at 08:16. Its four bags reach the make-up at 08:31.4 instead of 08:21.4."""
    return paper_day(first, second, **{"containers": TWO_TRIPS} | more)
