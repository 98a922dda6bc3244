"""Tables of mortality and withdrawal: bundled, from the Society of Actuaries, or a user's own."""

from model_office.inputs.tables.catalog import (
    TableEntry,
    bundled_tables,
    is_named_table,
    search_soa,
)
from model_office.inputs.tables.loading import load_mortality, load_withdrawal, read_bundled

__all__ = [
    "TableEntry",
    "bundled_tables",
    "is_named_table",
    "load_mortality",
    "load_withdrawal",
    "read_bundled",
    "search_soa",
]
