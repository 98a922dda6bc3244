"""Reserves per unit: net premiums, floors, deficiency, cash values and revaluation."""
