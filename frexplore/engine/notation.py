"""Reading a formula as an R user means it, with formulaic, whose calls are Python's.

Inside a call Python would take ^ as an exclusive or, let whole numbers overflow, and respell or
refuse some names. All of that is put right here, and nothing but arithmetic is let through.
"""

import ast
import keyword
import re
import unicodedata
import warnings
from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from frexplore._common import listing, unknown
from frexplore.experiments.checks import DataError

_FUNCTIONS = "C I abs bs c center cr exp factor log log10 log2 number poly scale sqrt"
_SYNTAX = (
    *(ast.Expression, ast.Call, ast.keyword, ast.Name, ast.Attribute, ast.Load, ast.Constant),
    *(ast.BinOp, ast.UnaryOp, ast.Compare, ast.operator, ast.unaryop, ast.cmpop, ast.List),
)
_TOKEN = re.compile(r"""`[^`]*`|"[^"]*"|'[^']*'|[\w.]+|\^""")
_FROM_R = {"^": "**", "TRUE": "True", "FALSE": "False", "as.factor": "factor"}


def _alias(name: str) -> str:
    return f"_column_{name.encode().hex()}_"


def restored(text: str) -> str:
    """Put back the names of columns that `parse` gave an alias."""
    return re.sub("_column_([0-9a-f]+)_", lambda found: bytes.fromhex(found[1]).decode(), text)


def _as_python(text: str, columns: Collection[str]) -> str:
    def translated(found: re.Match[str]) -> str:
        token, name = found[0], found[0].strip("`")
        if name not in columns:
            return _FROM_R.get(token, token)
        # Python would turn µ into the Greek letter, and read Body.mass as an attribute.
        is_respelled = unicodedata.normalize("NFKC", name) != name
        is_syntax = keyword.iskeyword(name) or ("." in name and name == token)
        return _alias(name) if is_respelled or is_syntax else token

    return _TOKEN.sub(translated, text)


def parse(text: str, columns: Collection[str]) -> Any:
    """Return formulaic's reading of a formula in these columns."""
    from formulaic import Formula as Parsed
    from formulaic import SimpleFormula
    from formulaic.errors import FormulaicError

    example = 'Write only its right-hand side, as in "Temperature + species"'
    if not isinstance(text, str) or not text.strip():
        raise ValueError(f"{text!r} is not a formula. {example}.")
    if "|" in re.sub("`[^`]*`", "", text):
        raise ValueError(
            f'{text!r} has a |. For animals that differ, use animal="ID", random=["a"].'
        )
    try:
        parsed = Parsed(_as_python(text, columns))
    except (FormulaicError, SyntaxError) as error:
        reason = restored(str(error)).splitlines()[0]
        raise ValueError(
            f"The formula {text!r} cannot be read ({reason}). {example}, with `backticks` round a "
            "name that has spaces."
        ) from None
    if not isinstance(parsed, SimpleFormula):
        raise ValueError(f"The formula {text!r} has two sides. {example}.")
    return parsed


def has_idle_power(text: str, columns: Collection[str]) -> bool:
    """Say whether a power changes nothing, as in Temp^2, which crosses Temp with itself."""
    return any(
        set(parse(text[: power.start()] + text[power.end() :], columns))
        == set(parse(text, columns))
        for power in re.finditer(r"(\^|\*\*) *[2-9](?![\w.])(?=[^`]*(`[^`]*`[^`]*)*$)", text)
    )


def names_in(factor: Any, columns: Any) -> list[str]:
    """Return the columns that a factor uses, having checked that it is only arithmetic on them."""
    if factor.eval_method.value == "literal":
        return []
    if factor.eval_method.value == "lookup":
        names = [factor.expr]
    else:
        names = re.findall("`([^`]*)`", factor.expr)
        nodes = list(ast.walk(ast.parse(re.sub("`[^`]*`", "0", factor.expr), mode="eval")))
        callers = [node.func for node in nodes if isinstance(node, ast.Call)]
        owners = [node.value for node in nodes if isinstance(node, ast.Attribute)]
        for node in nodes:
            is_function = node in callers or isinstance(node, ast.Attribute)
            if not isinstance(node, _SYNTAX) or (is_function and not _is_known(ast.unparse(node))):
                raise ValueError(
                    f"{restored(factor.expr)} cannot be used in a formula, which takes arithmetic and the "
                    f"functions {listing(_FUNCTIONS.split())}. Add its values as a label instead."
                )
            if _adds_comparisons(node):
                raise ValueError(
                    f"{restored(factor.expr)} adds comparisons, which would count 1 + 1 as 1. "
                    "Make each a number first, as in 1 * (x > 0) + 1 * (y > 0)."
                )
            if isinstance(node, ast.Name) and node not in callers + owners:
                names.append(node.id)
    names = [restored(name) for name in names]
    for name in names:
        if name not in columns:
            advice = " Put `backticks` round a name with spaces." if " " in "".join(columns) else ""
            raise DataError(unknown("column", name, columns) + advice)
    return names


def _adds_comparisons(node: ast.AST) -> bool:
    is_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add)
    return is_sum and sum(isinstance(one, ast.Compare) for one in ast.iter_child_nodes(node)) == 2


def _is_known(function: str) -> bool:
    owner, _, name = function.rpartition(".")
    if owner == "np":
        return isinstance(getattr(np, name, None), np.ufunc)
    if owner == "contr":
        return name in ("treatment", "sum", "helmert", "poly", "diff")
    return function in _FUNCTIONS.split()


def evaluate(text: str, formula: Any, table: pd.DataFrame) -> Any:
    """Return the model matrix of a parsed formula, or of the ``model_spec`` of an earlier matrix."""
    from formulaic import model_matrix
    from formulaic.errors import FormulaicError

    whole = [name for name, column in table.items() if column.dtype.kind in "iu"]
    terms = [str(term) for term in getattr(formula, "formula", formula)]
    data = table.astype(dict.fromkeys(whole, float))
    data = data.assign(**{_alias(n): data[n] for n in table if _alias(n) in "".join(terms)})
    context = _functions(terms, whole)
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return model_matrix(formula, data, context=context, output="numpy", na_action="ignore")
    except (FormulaicError, ValueError, TypeError) as error:
        if isinstance(error.__cause__, DataError):
            raise error.__cause__ from None
        raise DataError(
            f"The formula {text!r} cannot be worked out ({restored(str(error)).splitlines()[0]}). "
            "If a column holds numbers as text, write number(name)."
        ) from None


def _functions(terms: list[str], whole: list[str]) -> dict[str, Any]:
    """Return the functions that formulaic lacks, or has with another meaning than R's."""
    from formulaic.transforms import TRANSFORMS

    def groups(values: Any, *contrasts: Any, levels: Any = None, **options: Any) -> Any:
        name = restored(str(getattr(values, "name", "")))
        if name in whole and values.dtype.kind == "f" and (values % 1 == 0).all():
            values = values.astype(int)
        # R takes the levels second, and matches them as text.
        if contrasts and isinstance(contrasts[0], list) and np.ndim(contrasts[0]) == 1:
            levels, contrasts = contrasts[0], contrasts[1:]
        if levels is not None:
            spelled = {str(value): value for value in values}
            levels = [spelled.get(level, level) for level in levels]
        if levels is not None and (left_out := sorted(set(values) - set(levels))):
            raise DataError(
                f"levels={levels} leaves out {listing(map(repr, left_out))}, which {name} also "
                "holds. List every level, or leave those trials out with where."
            )
        return TRANSFORMS["C"](values, *contrasts, levels=levels, **options)

    functions = {
        "C": groups,
        "factor": groups,
        "c": lambda *values: list(values),
        "abs": np.abs,
        "sqrt": np.sqrt,
        "log": lambda values, base=np.e: np.log(values) / np.log(base),
        "number": lambda values: pd.to_numeric(values).astype(float),
    }
    if "1" in terms and any(re.fullmatch(r"cr\([^:]*\)", term) for term in terms):
        # This basis spans a constant, which the intercept already supplies.
        functions["cr"] = centred = partial(TRANSFORMS["cr"], constraints="center")
        vars(centred).update(vars(TRANSFORMS["cr"]))
    return functions
