"""Loads every table of the [soa] extra, checks what loads against pymort, and prints the counts.

Run it from the project's root: python scripts/survey_soa_tables.py
It exits with 1 if a loaded rate is not the one in the SOA's file.
"""

import re
import sys
from collections import defaultdict
from importlib.resources import files

from pymort import MortXML

from model_office.errors import InputError
from model_office.inputs.source import Source
from model_office.inputs.tables import TableEntry, load_mortality, load_withdrawal, search_soa
from model_office.rates import MortalityTable, WithdrawalTable

# Words of a refusal, and the line of the summary that counts it.
REASONS = {
    "not rates of": "neither mortality nor withdrawal",
    "abridged": "abridged, with rates over several years of age",
    "numbers living": "numbers living, not rates",
    "monthly rates": "monthly rates",
    "Use a table by age, or": "mortality by calendar year, or by time since disablement",
    "by policy year alone": "withdrawal by age",
    "no rate for policy year": "withdrawal with no rate for the first policy years",
    "some issue ages only": "select rates for groups of issue ages, and no ultimate rates",
}


def load(entry: TableEntry, part: int | str | None = None) -> MortalityTable | WithdrawalTable:
    loader = load_withdrawal if entry.kind == "withdrawal" else load_mortality
    return loader(Source(file=entry.name, part=part))


def outcome(entry: TableEntry) -> tuple[str, list[MortalityTable | WithdrawalTable]]:
    try:
        return f"loads as {entry.kind}", [load(entry)]
    except InputError as error:
        message = str(error)
    if 'part = "ultimate"' in message:
        return 'loads with part = "ultimate"', [load(entry, "ultimate")]
    if several := re.search(r"holds (\d+) tables", message):
        tables = []
        for part in range(1, int(several[1]) + 1):
            try:
                tables.append(load(entry, part))
            except InputError as error:
                message = str(error)
        if tables:
            return "loads once a part is chosen", tables
    reason = next((line for words, line in REASONS.items() if words in message), message)
    return f"refused: {reason}", []


def agrees(name: str, table: MortalityTable | WithdrawalTable) -> bool:
    """Whether pymort's own parser finds each loaded rate at the same place."""
    xml = files("pymort.table_xml") / f"t{name.removeprefix('soa:')}.xml"
    blocks = MortXML(xml.read_text(encoding="utf-8-sig")).Tables
    part = re.search(r", part (\d+):", table.source)
    last = blocks[int(part[1]) - 1 if part else -1].Values["vals"]
    if isinstance(table, WithdrawalTable):
        return dict(enumerate(table.rates, 1)) == last.to_dict()

    shift = table.select.shape[1] if "by issue age" in " ".join(table.notices) else 0
    ultimate = {age - shift: rate for age, rate in enumerate(table.ultimate) if rate >= 0}
    if ultimate != last.loc[: table.last_age - shift].to_dict():
        return False
    if not table.select.size:
        return True
    select = blocks[0].Values["vals"].to_dict()
    select = {key if isinstance(key, tuple) else (key, 1): rate for key, rate in select.items()}
    first = min(duration for _, duration in select)
    diagonal = "q[x-t]+t" in blocks[0].MetaData.TableDescription
    return all(
        rate == select[age + year * diagonal, first + year]
        for age, row in enumerate(table.select)
        for year, rate in enumerate(row)
        if 0 <= rate < 1
    )


def main() -> int:
    names = defaultdict(list)
    wrong = []
    for entry in search_soa(""):
        line, tables = outcome(entry)
        names[line].append(entry.name)
        wrong += [entry.name for table in tables if not agrees(entry.name, table)]
    for line, found in sorted(names.items()):
        print(f"{len(found):5,}  {line} (such as {found[0]})")
    print(f"{sum(map(len, names.values())):5,}  in all")
    print(f"{len(wrong):5,}  differ from pymort's reading", *wrong)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
