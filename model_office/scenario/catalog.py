"""What a scenario can name: the bundled scenarios and tables, and the SOA's."""

from model_office.errors import InputError
from model_office.inputs.families import family_names
from model_office.inputs.tables import bundled_tables, search_soa
from model_office.scenario.document import bundled_titles

Entry = tuple[str, str, str]
"""Kind, name and title."""


def catalog(search: str = "") -> tuple[list[Entry], list[str]]:
    """The entries that hold every word of `search`, and any notices."""
    entries = [("scenario", name, title) for name, title in bundled_titles().items()]
    entries += [(table.kind, table.name, table.title) for table in bundled_tables()]
    entries += [
        ("family", name, f'Each life on its own table: {{ family = "{name}" }}')
        for name in family_names()
    ]
    if not (words := search.casefold().split()):
        return entries, []
    found = [entry for entry in entries if all(w in " ".join(entry).casefold() for w in words)]
    notices: list[str] = []
    try:
        found += [(table.kind, table.name, table.title) for table in search_soa(search)]
    except InputError as error:
        notices += error.faults
    return found, notices if found else [*notices, f'Nothing matches "{search}".']
