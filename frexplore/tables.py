"""Writing tables for spreadsheets."""

import pandas as pd


def csv_text(table: pd.DataFrame) -> str:
    """Write a table so that a spreadsheet shows its text, and never runs it as a formula."""

    def inert(cell: object) -> object:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if risky else cell

    return table.map(inert).rename(columns=inert).to_csv(index=False, lineterminator="\n")
