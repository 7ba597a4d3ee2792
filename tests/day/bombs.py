"""Small files that unfold to a great deal. Run as a program, it reads each with little memory."""

import gzip
import json
import resource
import struct
import sys
from pathlib import Path

from tbp import InputError
from tests.day.containers import ods_cell, ods_of, ods_row, ods_sheet, repacked, sheets, xls, xlsx

SPARE_MB, CPU_SECONDS = 300, 120
LAUGHS = '<!DOCTYPE a [<!ENTITY e0 "ha">{}]>'.format(
    "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
)


def one_sheet(rows, prolog=""):
    return ods_of(ods_sheet(rows), prolog)


def edited_xlsx(old, new):
    data = xlsx({"a": [["x"]]})
    return repacked(data, lambda _, part: part.replace(old.encode(), new.encode()))


def xls_going_back():
    """Two billion shared strings, of which the first says that the next begins where it does."""
    data, text = xls({"a": [["abcdefgh"]]}), b"\x08\0\0abcdefgh"
    at = data.index(text)
    return data[: at - 4] + struct.pack("<iHBi", 2**31 - 1, 4, 4, -11) + data[at + 7 :]


def xls_in_a_circle():
    data = bytearray(xls({"a": [["x"]]}))
    (table,) = struct.unpack_from("<i", data, 76)
    struct.pack_into("<i", data, 512 * (table + 1), 0)
    return bytes(data)


def bombs():
    """The words that the refusal must have, the file's name and its content."""
    megabyte, cell = gzip.compress(b" " * 10**6), ods_cell("x")
    yield "200 MB for JSON", "a.json.gz", gzip.compress(b"[") + 250 * megabyte
    yield "limit of 500 MB", "a.xlsx.gz", gzip.compress(b"PK\3\4") + 5000 * megabyte
    yield "a row over", "a.csv.gz", 5000 * megabyte
    yield "a row over", "a.csv.gz", 5000 * gzip.compress(b'"\n",' * 100_000)
    yield "columns", "a.csv.gz", 5000 * gzip.compress(b"," * 10**5 + b"\n")
    yield "more than once", "a.csv.gz", gzip.compress(5000 * megabyte)
    yield "gzip parts", "a.csv.gz", 60_000 * gzip.compress(b"")
    yield "nesting", "a.json", "[" * 100_000
    yield "nesting", "a.json", '{"a":' * 100 + "1" + "}" * 100
    yield "values", "a.json.gz", gzip.compress(b"[") + 6 * gzip.compress(b"{}," * 10**6)
    yield "digits", "a.json", '[{"a": ' + "9" * 10**6 + "}]"
    yield "columns", "a.json", json.dumps([{f"k{n}": 1} for n in range(3000)])
    yield "cells", "a.json", json.dumps([{f"k{n}": 1 for n in range(1900)}] + [{}] * 20_000)
    yield "a heading", "a.json", json.dumps([{"k" * 10**6: {"a": 1}}])
    flights = [{"flight": "XA1", "time": "08:00"}] * 20_000
    yield "cells", "a.json", json.dumps([{f"k{n}": "" for n in range(1900)} | {"list": flights}])
    yield "500 MB", "a.json", json.dumps([{"note": "x" * 10**6, "list": flights}])
    yield "lists", "a.json", json.dumps({"k" * n: [["a"]] for n in range(1100)})
    yield "rows", "a.ods", one_sheet(ods_row(cell, 10**12))
    yield "rows", "a.ods", one_sheet(ods_row("", 10**12) + ods_row(cell))
    yield "columns", "a.ods", one_sheet(ods_row(ods_cell("x", times=10**12)))
    yield "cells", "a.ods", one_sheet(ods_row(ods_cell("x", times=2000), 10**6))
    yield "cells", "a.ods", one_sheet(ods_row(ods_cell(f'<text:s text:c="{10**12}"/>')))
    yield "500 MB", "a.ods", one_sheet(ods_row(ods_cell("x" * 10**5), 10**6))
    yield "nesting", "a.ods", one_sheet("<a>" * 100_000)
    yield "a cell over", "a.ods", one_sheet(f'<a b="{"x" * 10**7}"/>')
    yield "sheets", "a.ods", ods_of("".join(ods_sheet("", n) for n in range(1100)))
    yield "entities", "a.ods", one_sheet(ods_row(ods_cell("&e9;")), LAUGHS)
    tall = ods_cell("x", f'table:number-rows-spanned="{10**12}"')
    yield "cells", "a.ods", one_sheet(ods_row(tall * 1000) + ods_row(cell, 30_000))
    yield "entities", "a.xlsx", edited_xlsx("<styleSheet", LAUGHS + "<styleSheet")
    yield "rows", "a.xlsx", edited_xlsx('<row r="1"', f'<row r="{10**12}"')
    merges = '<mergeCell ref="A1:XFD1048576"/>' * 2000
    ending = f'<row r="20000"/></sheetData><mergeCells>{merges}</mergeCells>'
    yield "cells", "a.xlsx", edited_xlsx("</sheetData>", ending)
    yield "cells", "a.xls", xls({"a": [["x"]]}, [(0, 65_535, 0, 255)] * 400)
    yield "not a readable", "a.xls", xls_going_back()
    yield "not a readable", "a.xls", xls_in_a_circle()


def main():
    """A line for each file: the words that were expected, and what came."""
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + SPARE_MB * 10**6,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS,) * 2)
    for words, name, data in bombs():
        try:
            outcome = f"read {len(sheets(name, data))} sheets"
        except InputError as error:
            starved = isinstance(error.__context__, MemoryError)
            outcome = "out of memory" if starved else str(error)
        sys.stdout.write(json.dumps([words, outcome]) + "\n")


if __name__ == "__main__":
    main()
