"""Tables that show why figures which stand side by side differ."""

from collections.abc import Mapping

import pandas as pd

from model_office.reporting.description import Column, Table
from model_office.reporting.figures import columns_of
from model_office.wording import percent


def to_deferred_tax(total: Mapping[str, float], tax_rate: float, when: str = "") -> Table:
    """From the statutory reserve to the tax reserve, and so to the deferred tax on the gap."""
    held = total["statement"] + total["deficiency"] - total["deferred_premium"]
    added = {
        "Plus deficiency reserves": total["deficiency"],
        "Less deferred premiums": -total["deferred_premium"],
        "Plus shortfalls on rows that count as 0": total["cap"] - held,
        "Less reinsurance": total["cap_net"] - total["cap"],
    }
    steps = {"Statutory reserve": total["statement"]}
    steps |= {words: figure for words, figure in added.items() if abs(figure) >= 0.005}
    net, cap = ", net" if "Less reinsurance" in steps else "", len(steps)
    gap = total["cap_net"] - total["tax_reserve_net"]
    totals = {
        f"Statutory cap{net}": (total["cap_net"], f"SUM({{dollars[0:{cap}]}})"),
        f"Less the tax reserve{net}": (-total["tax_reserve_net"], ""),
        "Not deductible": (gap, f"{{dollars[{cap}]}}+{{dollars[{cap + 1}]}}"),
        f"Deferred tax asset on reserves{net}, at {percent(tax_rate)}": (
            tax_rate * gap,
            f"{tax_rate!r}*{{dollars[{cap + 2}]}}",
        ),
    }
    lines = {words: (figure, "") for words, figure in steps.items()} | totals
    figures, formulas = zip(*lines.values(), strict=True)
    columns = [
        Column("Step", "text", list(lines), key=True),
        Column("Dollars", "dollars", figures, name="dollars", formulas=formulas),
    ]
    title = f"From statutory reserve to deferred tax{when}"
    note = "The cap is the most that section 807(d) would let the company deduct."
    return Table(title, columns, note, total_row=True, sheet="Deferred tax", name="bridge")


def opening_table(steps: pd.DataFrame | None) -> list[Table]:
    """None for a projection with no business in force."""
    if steps is None:
        return []
    is_shown = steps.abs().max(axis="columns") >= 0.5
    is_shown.iloc[[0, -1]] = True
    shown = steps[is_shown]
    columns = [
        Column("Step", "text", list(shown.index), key=True),
        *columns_of(shown, shown.columns),
    ]
    note = "The first line is what a valuation of the same file gives."
    return [Table("Opening reserves, in dollars", columns, note, total_row=True, sheet="Opening")]
