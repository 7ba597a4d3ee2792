"""Name where the dashboard's scripts are, and what `tbp app` tells them."""

from pathlib import Path

START_DAY_VARIABLE = "TBP_START_DAY"
SHARE_VARIABLE = "TBP_SHARED_AT"
"""`tbp app --share` sets it to the address that the class's links begin with."""


def site_folder() -> Path:
    """Return the folder of app.py, pages/ and .streamlit/, in the wheel or in the checkout."""
    package = Path(__file__).parent
    return package / "site" if (package / "site").is_dir() else package.parent
