import pytest
from streamlit.testing.v1 import AppTest

from tests.days import ROOT


@pytest.mark.slow
def test_app_py_still_runs_as_a_plain_script():
    app = AppTest.from_file(ROOT / "app.py", default_timeout=240)
    app.query_params.update(day="small", every="10")
    assert not app.run().exception
    assert app.selectbox[0].value == "small"
