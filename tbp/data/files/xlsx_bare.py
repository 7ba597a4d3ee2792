"""Rebuild an .xlsx workbook with nothing but its cells, in the form that openpyxl reads.

openpyxl knows no Strict Open XML, and gives up at any style, filter, name or property that it
does not expect. None of those says what a cell holds, except for the number formats.
"""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_ROOT = re.compile(rb"<((?:\w+:)?worksheet)\b[^>]*>")
_CELLS = re.compile(rb"<((?:\w+:)?(?:sheetData|mergeCells))\b[^>]*?(/?)>")
_FONT = re.compile(rb"<((?:\w+:)?rPr)>.*?</\1>", re.DOTALL)


def bare_workbook(packed: zipfile.ZipFile) -> bytes:
    """Return the workbook's sheets, strings and number formats. Damage raises any exception."""
    members = {name.replace("\\", "/").lower(): name for name in packed.namelist()}

    def read(path: str) -> bytes:
        return packed.read(members[path.lower()]).replace(STRICT, _MAIN.encode())

    def links(path: str) -> dict[str, tuple[str, str]]:
        """Return the kind and path of each part that one links to, by the link's id."""
        folder, name = posixpath.split(path)
        found = {}
        for link in ElementTree.fromstring(read(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            found[link.attrib["Id"]] = posixpath.basename(link.attrib["Type"]), target.lstrip("/")
        return found

    main = dict(links("").values())["officeDocument"]
    book, linked = ElementTree.fromstring(read(main)), links(main)
    shared = {kind: read(path) for kind, path in linked.values()
              if kind in ("styles", "sharedStrings") and path.lower() in members}  # fmt: skip
    parts: dict[str, str | bytes] = {
        "xl/styles.xml": _number_formats(shared.get("styles", b"")),
        "xl/strings.xml": _FONT.sub(b"", shared.get("sharedStrings", b"<sst/>")),
    }
    sheets = targets = ""
    for at, sheet in enumerate(book.iterfind("{*}sheets/{*}sheet"), 1):
        kind, path = linked[next(v for name, v in sheet.attrib.items() if name.endswith("}id"))]
        if kind == "worksheet":
            parts[f"xl/{at}.xml"] = _cells(read(path))
            sheets += f'<sheet name={quoteattr(sheet.attrib["name"])} sheetId="{at}" r:id="s{at}"/>'
            targets += f'<Relationship Id="s{at}" Type="{_LINKS}/worksheet" Target="{at}.xml"/>'
    epoch = any(e.get("date1904") in ("1", "true") for e in book.iterfind("{*}workbookPr"))
    lists = {
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">'
        f'<workbookPr date1904="{epoch:d}"/><sheets>{sheets}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{targets}</Relationships>",
        "[Content_Types].xml": "<Types>"
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPES}.sheet.main+xml"/>'
        f'<Override PartName="/xl/strings.xml" ContentType="{_TYPES}.sharedStrings+xml"/></Types>',
    }
    with zipfile.ZipFile(data := io.BytesIO(), "w") as bare:
        for name, content in (parts | lists).items():
            bare.writestr(name, content)
    return data.getvalue()


def _cells(sheet: bytes) -> bytes:
    """Keep a sheet's cells and merges. They are cut out as text, as a sheet may be very long."""
    (root,) = _ROOT.finditer(sheet)
    kept = [sheet[: root.end()]]
    for start in _CELLS.finditer(sheet):
        if not start[2]:
            end = b"</%s>" % start[1]
            kept += sheet[start.start() : sheet.index(end, start.end())], end
    return _FONT.sub(b"", b"".join([*kept, b"</%s>" % root[1]]))


def _number_formats(styles: bytes) -> bytes:
    """Keep each style's number format, which tells a date or a percentage from a number."""
    old = ElementTree.fromstring(styles or b"<styleSheet/>")
    codes = "".join(
        f'<numFmt numFmtId="{int(one.attrib["numFmtId"])}" '
        f"formatCode={quoteattr(one.get('formatCode', ''))}/>"
        for one in old.iterfind("{*}numFmts/{*}numFmt")
    )
    used = [int(one.get("numFmtId") or 0) for one in old.iterfind("{*}cellXfs/{*}xf")]
    cells = "".join(f'<xf numFmtId="{number}"/>' for number in used or [0])
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts>{codes}</numFmts>'
        f"<cellXfs>{cells}</cellXfs></styleSheet>"
    ).encode()
