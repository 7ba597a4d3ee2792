"""Know the table that tbp makes of an SSIM schedule."""

from collections.abc import Sequence

from tbp.data.files.ssim import HEADINGS
from tbp.data.importers.columns import ColumnSample
from tbp.data.importers.known_source import KnownSource
from tbp.data.importers.roles import ROLES


def _columns(headings: Sequence[str], values: Sequence[ColumnSample]) -> dict[str, int]:
    if list(headings) != list(HEADINGS.values()):
        return {}
    return {role: at for at, role in enumerate(HEADINGS) if role in ROLES}


SSIM_SCHEDULE = KnownSource(
    label="an SSIM schedule",
    shape="legs",
    find_columns=_columns,
    has_fixed_codes=True,
    times_are_local=True,
    may_cancel_in_remarks=False,
)
