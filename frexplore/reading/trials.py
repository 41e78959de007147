"""From any source to trials, in one call."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from frexplore.experiments.checks import DataError, check_protocol
from frexplore.experiments.trials import Trials
from frexplore.reading.interpretation import Reading as Reading
from frexplore.reading.interpretation import interpret as interpret
from frexplore.reading.names import about_hosts
from frexplore.reading.pooling import pool
from frexplore.reading.selection import Conditions, Lines
from frexplore.reading.sheet import SheetChoice, Sources, read_sheets

Columns = str | Sequence[str] | None


def read_trials(
    source: Sources,
    *,
    replacement: bool,
    prey: Columns | float = None,
    eaten: Columns = None,
    left: Columns = None,
    predators: str | float | None = None,
    time: str | float | None = None,
    eaten_se: Columns | bool = None,
    eaten_sd: Columns | bool = None,
    replicates: str | int | None = None,
    controls: bool | Mapping[str, Any] | None = None,
    predators_as: str = "count",
    sheet: SheetChoice = None,
    encoding: str | None = None,
    decimal: str | None = None,
    where: Conditions = None,
    where_not: Conditions = None,
    skip: Lines = None,
    readings: str | None = None,
) -> Trials:
    """Read feeding trials from CSV, a workbook, R data, pasted text, an open file or a DataFrame.

    Columns are recognised by name, so most files need only ``replacement``. A column that you
    name may be in any case. In a table with no header, call it ``"column 1"`` and so on.

    Parameters
    ----------
    source : path, str, bytes, file, pandas.DataFrame, or several of them
        A string of several lines is the table itself, and any other is a path. A list of sources,
        or a mapping from names to them, is pooled with the label ``file``.
    replacement : bool
        Whether eaten prey were replaced. There is no default: a wrong guess biases every estimate.
        For hosts that stay and can be attacked again, give False, and fit with
        ``depletion="parasitoid"``. A wasp that avoids used hosts needs only False.
    prey : str, sequence of str or float, optional
        The column of prey offered, two columns for two kinds of prey, or one number for all rows.
    eaten, left : str, sequence of str or False, optional
        The column of prey eaten, or of survivors; either will do. Give two for two kinds of prey,
        or several for replicates side by side. False says that there is no such column.
    predators, time : str or float, optional
        The number of predators and the duration: a column, or one number for all rows. Each is 1
        if no column is found.
    eaten_se, eaten_sd : str, sequence of str or False, optional
        If each row is a mean, the column of its standard error or of the standard deviation.
        False says that there is no such column.
    replicates : str or int, optional
        If each row is a mean, the trials behind it: a column, or one number for all rows.
    controls : bool or mapping, optional
        Whether rows marked by a word such as "control" had no predator; or which rows had none,
        as in ``{"Tank": "empty"}``. By default the word is believed if those rows lost few prey.
    predators_as : {"count", "density"}, default "count"
        What the numbers of predators are.
    sheet : str, int or mapping, optional
        The sheet of a workbook or the table of an R file, by name or by position from 0. A mapping
        gives one for each file's name. It is needed only if there are several tables of numbers.
    encoding : str, optional
        The encoding of a text file that is neither Unicode nor cp1252.
    decimal : {".", ","}, optional
        The decimal mark. It is needed only if the numbers leave it open, as 1.200 does.
    where, where_not : mapping, optional
        Use only the rows with these values, or without them, as in ``{"Site": ["A", "B"]}``.
        Other rows are not checked.
    skip : int, str or a sequence of them, optional
        Lines to leave out, counted from the top of the file: ``[5, 9]``, ``"5, 12-14"``, or among
        several files ``"bench1.csv:5"``.
    readings : {"last", "independent"}, optional
        If rows look like cumulative readings of one arena, whether to keep the last or all.

    Returns
    -------
    Trials
        The usable rows, with the other columns as ``labels``. The ``notes`` say what each column
        was taken to be and list every row left out, and ``rows`` are the file's line numbers.

    Raises
    ------
    DataError
        If the table cannot be read, or can be read in two ways. The message says what to give,
        and shows each reading's columns, first rows and totals.
    OSError
        If a file cannot be opened.
    TypeError
        If an argument is of the wrong kind, such as an array for a column's name.
    ValueError
        If an option is not one of its choices.

    Examples
    --------
    >>> import frexplore as fx
    >>> text = "Density;Alive\\n5;2\\n10;NA\\n20;11\\n"
    >>> trials = fx.read_trials(text, replacement=False, time=24)
    >>> trials.eaten
    array([3., 9.])
    >>> print(trials.notes[-1])
    Left out, because “Alive” is missing: line 3.
    """
    sheets = read_sheets(source, sheet, encoding)
    hosts = about_hosts(name for one in sheets.values() for name in one.columns)
    if hosts and not isinstance(replacement, bool | np.bool_):
        third = 'For the third, give replacement=False here, and fit with depletion="parasitoid".'
        raise DataError(f"replacement must be True or False, not {replacement!r}. {hosts} {third}")
    check_protocol(replacement, predators_as)
    return pool(
        sheets,
        replacement=replacement,
        prey=prey,
        eaten=eaten,
        left=left,
        predators=predators,
        time=time,
        eaten_se=eaten_se,
        eaten_sd=eaten_sd,
        replicates=replicates,
        controls=controls,
        predators_as=predators_as,
        decimal=decimal,
        where=where,
        where_not=where_not,
        skip=skip,
        readings=readings,
    ).trials
