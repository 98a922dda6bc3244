"""The one reader for every table that a user supplies. Importing it loads no large library."""

from model_office.inputs.reader.grids import read_rows
from model_office.inputs.reader.numbers import number
from model_office.inputs.reader.table import InputTable, read_table
from model_office.inputs.reader.text import decode, quoted

__all__ = ["InputTable", "decode", "number", "quoted", "read_rows", "read_table"]
