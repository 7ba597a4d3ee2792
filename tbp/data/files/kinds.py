"""Tell a file's format from its first bytes, whatever the file is called."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath
from typing import Literal

from tbp.data.files.encoding import encoding_of

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
JSON_LINES_SUFFIXES = (".jsonl", ".ndjson")
JSON_SUFFIXES = (".json", *JSON_LINES_SUFFIXES)
SSIM_SUFFIXES = (".ssim", ".sim", ".dat")
HEAD_BYTES = 2048
COMPOUND_START = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

Kind = Literal["text", "json", "ssim", "xlsx", "xls", "ods", "markup", "pdf", "tar"]

REFUSALS = {
    "markup": "holds a web page or XML, which tbp does not read; "
    "open it in Excel or LibreOffice, and save it as .xlsx or CSV",
    "pdf": "is a PDF, which tbp does not read; export the table as CSV or .xlsx",
    "tar": "is a tar archive; unpack it first",
}

_BY_SUFFIX: dict[str, Kind] = {".xlsx": "xlsx", ".xlsm": "xlsx", ".xls": "xls", ".ods": "ods"}
_MARKUP = re.compile(
    r"<(\?xml|!doctype|!--|(html|head|body|meta|style|div|table|workbook)[\s>])|mime-version:", re.I
)
# A CSV file may begin with a heading in brackets.
_JSON = re.compile(r'\{\s*"[^"\n]*"\s*:|\[\s*(\{\s*["}]|\[\s*["{]|"[^"\n]*"\s*,)')
# A schedule begins with its header, or if that was cut off, with a carrier or a leg.
_SSIM = re.compile(
    r"[0\s]*(1AIRLINE STANDARD SCHEDULE|(2[UL]|3[ A-Z])\w\w[\w ]{10}(\d\d[A-Z]{3}\d\d){2})"
)


def without_gz(name: str) -> PurePosixPath:
    """Return a file's name as a path, without any .gz at its end."""
    return PurePosixPath(name[:-3] if name.lower().endswith(".gz") else name)


def kind_of(head: bytes, name: str) -> Kind:
    """Tell the format from a file's first bytes, or from its name where they leave a doubt."""
    suffix = without_gz(name).suffix.lower()
    if head.startswith(b"PK\x03\x04"):
        is_ods = b"opendocument" in head or (suffix == ".ods" and b".rels" not in head)
        return "ods" if is_ods else "xlsx"
    if head.startswith(COMPOUND_START):
        return "xls"
    if head.startswith(b"%PDF-"):
        return "pdf"
    if head[257:263] in (b"ustar\0", b"ustar "):
        return "tar"
    text = head.decode(encoding_of(head), "replace").lstrip()
    if _SSIM.match(text):
        return "ssim"
    if _MARKUP.match(text):
        return "markup"
    if _JSON.match(text) or (suffix in JSON_SUFFIXES and text[:1] in "[{"):
        return "json"
    if re.search("[\r\n]", text) and not re.search("[\0-\x08]", text):
        return "ssim" if suffix == ".ssim" else "text"
    return _BY_SUFFIX.get(suffix, "json" if suffix in JSON_SUFFIXES else "text")


def is_workbook_zip(members: Collection[str]) -> bool:
    """Say whether a zip with these members is an .xlsx or .ods workbook."""
    is_ods = "content.xml" in members and "META-INF/manifest.xml" in members
    is_xlsx = "[Content_Types].xml" in members and any(name.startswith("xl/") for name in members)
    return is_ods or is_xlsx
