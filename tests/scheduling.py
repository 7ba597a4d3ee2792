"""Which tests are slow, and the order that keeps two workers busy to the end."""

import inspect
from functools import cache
from types import CodeType

SLOW_FIXTURES = {"browser", "installed", "start_server"}


def is_slow(item):
    """It uses a browser, a server or the wheel; or it or one of its fixtures starts a process."""
    fixtures = [found[-1].func for found in item._fixtureinfo.name2fixturedefs.values()]
    return bool(SLOW_FIXTURES & set(item.fixturenames)) or any(
        map(_starts_processes, [item.function, *fixtures])
    )


def rank(item):
    """The wheel compiles a solver of its own, best while the other worker compiles ours."""
    return "installed" not in item.fixturenames, item.get_closest_marker("slow") is None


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
