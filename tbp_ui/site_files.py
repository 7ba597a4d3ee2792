"""Where the dashboard's scripts are, and what `tbp app` tells them."""

from pathlib import Path

START_DAY_VARIABLE = "TBP_START_DAY"
SHARE_VARIABLE = "TBP_SHARED_AT"
"""Set by `tbp app --share`, to the address that the class's links begin with."""


def site_folder() -> Path:
    """The folder of app.py, pages/ and .streamlit/: inside the wheel, or the checkout's top."""
    package = Path(__file__).parent
    return package / "site" if (package / "site").is_dir() else package.parent
