import pytest

from tests.released.stored import copy_of


@pytest.fixture
def released_home(home):
    return copy_of("home", home)
