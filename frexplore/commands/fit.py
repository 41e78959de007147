"""`frexplore fit`: from a file of trials to ranked fits."""

import argparse
import shlex
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import frexplore as fx
from frexplore._common import listing, unknown
from frexplore.analysis import Analysis, exports
from frexplore.analysis.choices import BACKGROUNDS
from frexplore.commands.common import printable
from frexplore.commands.progress import progress
from frexplore.experiments.noise import NOISES
from frexplore.reading import ROLES, Ambiguity, Reading, Sheet, cells, pool, read_sheets
from frexplore.reading.names import about_hosts
from frexplore.reading.questions import Alternative
from frexplore.reading.repeats import READINGS
from frexplore.reading.selection import parse_conditions
from frexplore.responses import FormulaError
from frexplore.tables import csv_text

_YES_OR_NO = {"yes": True, "no": False}
_FIGURES = (".png", ".svg", ".pdf")


def add(commands: Any) -> None:
    parser = commands.add_parser("fit", help="fit and rank models for a file of your own trials")
    _add_reading(parser)
    _add_analysis(parser)
    _add_outputs(parser)
    parser.set_defaults(run=run)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="CSV, TSV, xlsx, xls, ods or R data; - for standard input; several are pooled, with "
        'the label "file"',
    )
    parser.add_argument(
        "--replacement",
        action=argparse.BooleanOptionalAction,
        help="whether eaten prey were replaced; you must say",
    )
    parser.add_argument(
        "--parasitoid",
        action="store_true",
        help="parasitised hosts stayed and could be attacked again; implies --no-replacement",
    )
    columns = parser.add_argument_group("columns, where their names are not recognised")
    for role, meaning in ROLES.items():
        kind: dict[str, Any] = {
            "action": "append",
            "help": f"{meaning}; twice for two kinds of prey",
        }
        if role in ("predators", "time", "replicates"):
            kind = {"type": _column_or_number, "help": f"{meaning}: a column, or one number"}
        elif role == "prey":
            kind["help"] += "; or one number"
        elif role in ("eaten", "left"):
            kind["help"] += ", or once for each replicate side by side"
        columns.add_argument(f"--{role.replace('_', '-')}", metavar="COLUMN", **kind)
    columns.add_argument(
        "--controls",
        metavar="yes|no|COLUMN=VALUE",
        help='whether rows marked "control" had no predator, or which rows had none',
    )
    columns.add_argument(
        "--predators-as",
        choices=["count", "density"],
        default="count",
        help="what the predator numbers are",
    )
    columns.add_argument("--sheet", help="the sheet of a workbook, or the table of an R file")
    columns.add_argument("--encoding", help="of a text file that is neither Unicode nor cp1252")
    columns.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
    rows = parser.add_argument_group("rows")
    rows.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="use only these rows, or with != only the others; may be repeated",
    )
    rows.add_argument(
        "--skip",
        action="append",
        metavar="LINES",
        help="leave out these lines, such as 5,9,12-14; among several files, FILE:5,9",
    )
    rows.add_argument(
        "--readings",
        choices=READINGS,
        help="if rows look like cumulative readings of one arena: keep the last, or keep all",
    )


def _add_analysis(parser: argparse.ArgumentParser) -> None:
    analysis = parser.add_argument_group("analysis")
    analysis.add_argument(
        "--by",
        action="append",
        default=[],
        metavar="COLUMN",
        help="compare these groups; repeat it to cross factors",
    )
    analysis.add_argument(
        "--covariate",
        action="append",
        default=[],
        metavar="COLUMN",
        help="how a and h change with this number",
    )
    analysis.add_argument(
        "--animal",
        action="append",
        default=[],
        metavar="COLUMN",
        help="names each animal, if they were reused; may be repeated",
    )
    analysis.add_argument(
        "--models", nargs="+", metavar="MODEL", help="default: those that suit the design"
    )
    analysis.add_argument(
        "--formula",
        action="append",
        default=[],
        metavar="TEXT",
        help='a feeding rate to rank beside the models, such as "top*N/(half + N)"; may be repeated',
    )
    analysis.add_argument(
        "--wide",
        action=argparse.BooleanOptionalAction,
        help="whether to allow for extra scatter (default: as the trials show)",
    )
    analysis.add_argument(
        "--noise",
        choices=list(NOISES),
        metavar="NOISE",
        help=f"{', '.join(NOISES)} (default: chosen from the data)",
    )
    analysis.add_argument(
        "--background",
        choices=BACKGROUNDS,
        help="the prey's own change (default: chosen from the controls)",
    )
    analysis.add_argument("--seed", type=int, default=0, help="has no effect: no result is random")


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    files = parser.add_argument_group("files to write")
    files.add_argument("--json", type=Path, metavar="FILE", help="every table and warning")
    files.add_argument("--csv", type=Path, metavar="FILE", help="every model's rank and estimates")
    files.add_argument(
        "--plot", type=Path, metavar="FILE", help="the figure, as .png, .svg or .pdf"
    )


def _column_or_number(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse, before any work, files that could not be written or would destroy another."""
    taken = {Path(file).resolve() for file in arguments.files}
    for path in filter(None, [arguments.json, arguments.csv, arguments.plot]):
        if path.resolve() in taken:
            raise ValueError(
                f"Writing {path} would replace your data or another result. Choose a new name."
            )
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"Cannot write {path}. Name a file in a folder that exists.")
        taken.add(path.resolve())
    if arguments.plot and arguments.plot.suffix.lower() not in _FIGURES:
        raise ValueError(f"The name {arguments.plot} must end in {listing(_FIGURES, 'or')}.")


def _check_formulas(formulas: list[str]) -> None:
    """Report a slip in a formula before any file is read."""
    try:
        for text in formulas:
            fx.Response.parse(text)
    except FormulaError as error:
        raise ValueError(printable(str(error))) from None


def run(arguments: argparse.Namespace) -> None:
    _check_outputs(arguments)
    _check_formulas(arguments.formula)
    try:
        with progress() as say:
            analysis = _analyse(_read(arguments), arguments, say)
    except Ambiguity as doubt:
        raise ValueError(printable(doubt.worded(_flags))) from None
    except fx.DataError as error:
        sentence = error.plain
        if advice := error.advice:
            sentence += f" {advice.when}, use {_flag(advice.option, advice.value)}."
        raise ValueError(printable(sentence)) from None
    # The files come first, so that a pipe which closes early, as to `head`, cannot lose them.
    _write(analysis, arguments)
    print(printable(repr(analysis)))


def _flags(alternative: Alternative) -> str:
    options = (
        {**alternative.options, "by": alternative.by} if alternative.by else alternative.options
    )
    return " ".join(_flag(option, value) for option, value in options.items())


def _flag(option: str, value: object) -> str:
    """Word an option of the library as it would be typed in a shell."""
    name = option.replace("_", "-")
    if isinstance(value, list | tuple):
        return " ".join(_flag(option, one) for one in value)
    if isinstance(value, dict):
        return _flag(option, [f"{column}={cell}" for column, cell in value.items()])
    if isinstance(value, bool) and option == "controls":
        return f"--controls {'yes' if value else 'no'}"
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    text = f"{value:g}" if isinstance(value, float) else str(value)
    return f"--{name} {shlex.quote(text)}"


def _read(arguments: argparse.Namespace) -> Reading:
    sources = [sys.stdin.buffer if file == "-" else Path(file) for file in arguments.files]
    sheets = read_sheets(sources, arguments.sheet, arguments.encoding)
    names = [*ROLES, "decimal", "predators_as", "skip", "readings"]
    options = {name: getattr(arguments, name) for name in names}
    options |= parse_conditions(arguments.where)
    options["replacement"] = _replacement(arguments, sheets.values())
    return pool(sheets, controls=_controls(arguments.controls), **options)


def _replacement(arguments: argparse.Namespace, sheets: Iterable[Sheet]) -> bool:
    if arguments.parasitoid and arguments.replacement:
        raise ValueError(
            "--parasitoid is for hosts that stayed in the arena, so it cannot go with "
            "--replacement. If parasitised hosts were replaced, use --replacement alone."
        )
    if arguments.replacement is None and not arguments.parasitoid:
        question = (
            "Were eaten prey replaced during the trials? Say --replacement or "
            "--no-replacement. A wrong guess would bias every estimate."
        )
        if hosts := about_hosts(name for sheet in sheets for name in sheet.columns):
            question += f" {hosts} For the third case, say --parasitoid."
        raise ValueError(question)
    return bool(arguments.replacement)


def _controls(text: str | None) -> bool | dict[str, str] | None:
    if not text or text in _YES_OR_NO:
        return _YES_OR_NO.get(text or "")
    column, equals, value = text.partition("=")
    if not equals:
        raise ValueError(f"--controls takes yes, no or COLUMN=VALUE, and not {text!r}.")
    return {column.strip(): value.strip()}


def _column(reading: Reading, header: str) -> str:
    """Return what the trials call the file's column of this name: a label, or a role."""
    known = {name: name for name in reading.trials.labels}
    if reading.trials.prey_types == 1:
        known |= {name: role for role, columns in reading.roles.items() for name in columns}
    else:
        known |= {columns[0]: role for role, columns in reading.roles.items() if len(columns) == 1}
    folded = {name.casefold(): column for name, column in known.items()}
    wanted = cells.tidy(header)
    for column in known.get(wanted), folded.get(wanted.casefold()):
        if column:
            return column
    if (label := f"{wanted.casefold()} (label)") in folded:
        return folded[label]
    raise ValueError(unknown("column", header, known))


def _analyse(
    reading: Reading, arguments: argparse.Namespace, say: Callable[[str], None]
) -> Analysis:
    if arguments.covariate[1:]:
        raise ValueError("Give --covariate once. For several, use fit with terms in Python.")
    return fx.analyse(
        reading.trials,
        arguments.models,
        formulas=arguments.formula,
        by=[_column(reading, name) for name in arguments.by],
        covariate=_column(reading, arguments.covariate[0]) if arguments.covariate else None,
        depletion="parasitoid" if arguments.parasitoid else "exact",
        noise=arguments.noise,
        background=arguments.background,
        progress=lambda step: say(printable(step)),
        animal=[_column(reading, name) for name in arguments.animal],
        wide=arguments.wide,
        seed=arguments.seed,
    )


def _write(analysis: Analysis, arguments: argparse.Namespace) -> None:
    if arguments.json:
        arguments.json.write_text(exports.as_json(analysis), "utf-8")
    if arguments.csv:
        tables = analysis.tables()
        table = (
            tables["ranking"]
            .merge(tables["all_fits"])
            .merge(
                tables["estimates"][["parameter", "lower", "upper"]].assign(
                    model=analysis.best.response.name
                ),
                how="left",
            )
        )
        arguments.csv.write_text(csv_text(table), "utf-8")
    if arguments.plot:
        exports.figure(analysis).savefig(arguments.plot, dpi=300)
