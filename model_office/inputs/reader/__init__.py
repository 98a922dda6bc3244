"""The one reader: bytes, a grid of cells, a header with its units, and then typed columns.

A kind of file declares a `Layout` of `Field`s, and `table.open_table` does the rest. Only that
loads polars: the names here are free to import.
"""

from model_office.inputs.reader.layout import Field, Layout
from model_office.inputs.reader.text import decode, quoted

__all__ = ["Field", "Layout", "decode", "quoted"]
