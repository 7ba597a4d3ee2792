"""Draw a link as a QR code."""

from functools import lru_cache

import segno


@lru_cache(maxsize=8)
def qr_code(link: str) -> str:
    """Return the source for an <img>. It is black on white in any theme, as cameras expect."""
    return segno.make_qr(link, error="m").svg_data_uri(light="#fff", omitsize=True)
