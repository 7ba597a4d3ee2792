"""The JavaScript that draws in the browser, for the pages and for saved reports alike."""

from pathlib import Path

LOADS = ("loads",)
APRON = ("apron_scene", "apron_ground", "apron_traffic", "apron_stories", "apron_canvas", "apron")


def script(*parts: str) -> str:
    return "".join(
        Path(__file__).with_name(f"{part}.js").read_text("utf-8") for part in ("dom", *parts)
    )
