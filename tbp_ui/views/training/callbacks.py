"""Catch the errors of a widget's callback, which Streamlit runs before the page, unguarded."""

from collections.abc import Callable
from typing import ParamSpec

from tbp_core.day import InputError
from tbp_ui.view import current_view

Arguments = ParamSpec("Arguments")


def catch_errors(callback: Callable[Arguments, object]) -> Callable[Arguments, None]:
    """Wrap a callback that uses the records, so that if it fails the page stays and says why."""

    def call(*arguments: Arguments.args, **named: Arguments.kwargs) -> None:
        try:
            callback(*arguments, **named)
        except InputError as error:
            current_view().notices.append(f"That was not done. {error}.")

    return call
