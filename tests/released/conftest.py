import pytest
import streamlit as st

from tests.released.stored import copy_of


@pytest.fixture
def release():
    """A test of other releases has a parameter of this name."""
    return "0.1"


@pytest.fixture
def released_home(home, release):
    return copy_of("home", home, release)


@pytest.fixture
def copied(home, tmp_path):
    """Return a function from a `release/path` to its copy, with that release's home in place."""

    def copy(name):
        release, part, *rest = name.split("/")
        copy_of("home", home, release)
        folder = home if part == "home" else copy_of(part, tmp_path / part, release)
        return folder.joinpath(*rest)

    return copy


@pytest.fixture
def fresh_server():
    """The pages keep attempts by their number, which means another in each home."""
    st.cache_resource.clear()
    yield
    st.cache_resource.clear()
