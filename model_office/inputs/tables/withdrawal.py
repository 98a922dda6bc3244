"""Makes a withdrawal table of a file's rates, or says why they are not one."""

import numpy as np

from model_office.errors import InputError
from model_office.inputs.tables.blocks import Block, RateFile, gaps, listed
from model_office.inputs.tables.parts import choose
from model_office.notices import assumed, for_the_record
from model_office.rates import OLDEST_AGE, WithdrawalTable


def withdrawal_table(file: RateFile, wanted: int | str | None) -> WithdrawalTable:
    name = file.name
    if all(block.axes != ("duration",) for block in file.blocks):
        _check_axes(file, file.blocks[0])  # No choice of part would correct this.
    choice = choose(file, wanted)
    block, notices = choice.part.blocks[0], choice.notices
    _check_axes(file, block)

    years = block.along()
    if years[0] < 0 or years[-1] > OLDEST_AGE:
        raise InputError(f"{name}: policy years must lie between 1 and {OLDEST_AGE}.")
    if missing := gaps(sorted({0, *years})):
        raise InputError(
            f"{name} has no rate for policy year {listed(missing)}. "
            "Rates are never interpolated: give one for every year from the first."
        )
    if years[0] == 0:
        fact = f"{name} counts from duration 0, which is taken as the first policy year."
        notices += (for_the_record("duration_zero", fact),)
    if "total termination" in block.description.lower():
        fact = f"{name} gives total terminations, so any deaths in it are counted twice."
        notices += (assumed("total_terminations", fact),)
    rates = [block.rates[year,] for year in years]
    for year, rate in zip(years, rates, strict=True):
        if not 0 <= rate <= 1:
            raise InputError(f"{name}: the rate for year {year} is {rate:g}. It must be 0 to 1.")
    return WithdrawalTable(name, choice.source, np.array(rates), notices, file.record)


def _check_axes(file: RateFile, block: Block) -> None:
    if block.axes != ("duration",):
        likeness = ", like a mortality table" if not file.content and "age" in block.axes else ""
        raise InputError(
            f"{file.name} goes by {' and '.join(block.axes)}{likeness}. "
            "A withdrawal table must go by policy year alone."
        )
