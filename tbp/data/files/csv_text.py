from tbp.data.files.encoding import decode
from tbp.data.files.lone_table import read_lone_table
from tbp.data.files.sources import Upload
from tbp.data.tables.grid import Grid
from tbp_core.day.schema import Table

__all__ = ["decode", "parse_csv"]


def parse_csv(data: bytes, file: str, table: Table) -> Grid:
    return read_lone_table(Upload(file, data), table)
