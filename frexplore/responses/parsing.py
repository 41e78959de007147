"""Reading a typed formula into a tree. The text may be a stranger's, so Python never runs it."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from frexplore._common import listing
from frexplore.responses.syntax import FUNCTIONS, Node

MOST_CHARACTERS = 200
MOST_DEPTH = 20

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[A-Za-z][A-Za-z0-9_]*)"
    r"|(?P<sign>\*\*|[-+*/^(),−×·÷])"
    r"|(?P<other>\S)"
)
# Formulas pasted from a paper have its signs.
_SAME_SIGN = {"**": "^", "−": "-", "×": "*", "·": "*", "÷": "/"}
_REMEDIES = (
    dict.fromkeys("[]{}", "Use round brackets.")
    | dict.fromkeys("²³", "Write a power with ^, as in N^2.")
    | {"\\": "Write plain arithmetic and not LaTeX, as in a*N/(1 + a*h*N)."}
)


class FormulaError(ValueError):
    """A mistake in a formula given to `Response.parse`. It is a ValueError.

    Attributes
    ----------
    plain : str
        What is wrong, and what to write.
    text : str
        The formula.
    start, end : int
        The mistake is in ``text[start:end]``.

    Examples
    --------
    >>> import frexplore as fx
    >>> try:
    ...     fx.Response.parse("a*N²")
    ... except fx.FormulaError as error:
    ...     print(error.start, error.plain)
    3 A formula cannot hold “²”. Write a power with ^, as in N^2.
    """

    def __init__(self, plain: str, text: str, start: int, end: int) -> None:
        super().__init__(plain, text, start, end)
        self.plain, self.text, self.start, self.end = plain, text, start, end

    def __str__(self) -> str:
        # One character stands for each, so that the caret stays in line.
        shown = self.text[: MOST_CHARACTERS + 1]
        shown = "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in shown)
        width = max(1, min(self.end, len(shown)) - self.start)
        return f"{self.plain}\n  {shown}\n  {' ' * self.start}{'^' * width}"


class _Token(NamedTuple):
    kind: str
    word: str
    start: int
    end: int


def read(text: str) -> Node:
    """Return the tree of a formula, or raise a FormulaError."""
    if not isinstance(text, str):
        raise TypeError(f'A formula is text, such as "a*N/(1 + a*h*N)", and not {text!r}.')
    if len(text) > MOST_CHARACTERS:
        plain = f"A formula may have at most {MOST_CHARACTERS} characters, and not {len(text)}."
        raise FormulaError(plain, text, MOST_CHARACTERS, len(text))
    if not text.strip():
        raise FormulaError("Type a formula, such as a*N/(1 + a*h*N).", text, 0, 0)
    if "=" in text:
        raise FormulaError("Type only what follows the = sign.", text, 0, text.index("=") + 1)
    return _Reader(text).formula()


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match.group()
        if kind == "other":
            shown = f"“{word}”" if word.isprintable() else "this hidden character"
            remedy = _REMEDIES.get(word, "Use 0 to 9, a to z, + - * / ^ and round brackets.")
            raise FormulaError(f"A formula cannot hold {shown}. {remedy}", text, *match.span())
        if kind == "number" and math.isinf(float(word)):
            raise FormulaError("This number is too large.", text, *match.span())
        yield _Token(_SAME_SIGN.get(word, word) if kind == "sign" else kind, word, *match.span())
    yield _Token("end", "", len(text), len(text))


class _Reader:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, list(_tokens(text))
        self.place = self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.place]

    def take(self) -> _Token:
        self.place += 1
        return self.tokens[self.place - 1]

    def error(self, plain: str, where: _Token | Node) -> FormulaError:
        return FormulaError(plain, self.text, where.start, where.end)

    def formula(self) -> Node:
        tree = self.sum()
        if self.next.kind != "end":
            raise self.stray()
        return tree

    def sum(self) -> Node:
        node = self.product()
        while self.next.kind in ("+", "-"):
            node = _joined(self.take().kind, node, self.product())
        return node

    def product(self) -> Node:
        node = self.signed()
        while self.next.kind in ("*", "/"):
            node = _joined(self.take().kind, node, self.signed())
        return node

    def signed(self) -> Node:
        # Every kind of nesting passes through here.
        if self.depth > MOST_DEPTH:
            plain = f"Brackets, signs and powers may be nested at most {MOST_DEPTH} deep."
            raise self.error(plain, self.next)
        self.depth += 1
        if self.next.kind in ("+", "-"):
            sign, node = self.take(), self.signed()
            if sign.kind == "-":
                node = Node("negative", sign.start, node.end, (node,))
        else:
            node = self.atom()
            if self.next.kind == "^":
                self.take()
                node = _power(node, self.signed())
        self.depth -= 1
        return node

    def atom(self) -> Node:
        token = self.take()
        if token.kind == "(":
            inside = self.sum()
            return replace(inside, start=token.start, end=self.close(token))
        if token.word in FUNCTIONS:
            return self.call(token)
        if token.kind in ("number", "name"):
            return Node(token.kind, token.start, token.end, word=token.word)
        if token.kind == "end":
            raise self.error("The formula stops too soon: add a number or a name.", token)
        raise self.error(f"A number or a name is missing before “{token.word}”.", token)

    def call(self, name: _Token) -> Node:
        count = FUNCTIONS[name.word].nin
        usage = f"{name.word} is a function: write {name.word}({', '.join('xy'[:count])})."
        if self.next.kind != "(":
            raise self.error(usage, name)
        opening, parts = self.take(), [self.sum()]
        while self.next.kind == ",":
            self.take()
            parts.append(self.sum())
        node = Node(name.word, name.start, self.close(opening), tuple(parts))
        if len(parts) != count:
            raise self.error(usage, node)
        return node

    def close(self, opening: _Token) -> int:
        if self.next.kind == "end":
            raise self.error("This bracket is never closed. Add a ).", opening)
        if self.next.kind != ")":
            raise self.stray()
        return self.take().end

    def stray(self) -> FormulaError:
        """Explain what follows a complete term in place of an operator."""
        last, token = self.tokens[self.place - 1], self.next
        if token.kind == ")":
            return self.error("This bracket was never opened. Remove it, or add a (.", token)
        if token.kind == ",":
            return self.error("A comma belongs only in min or max. Write decimals as 0.5.", token)
        if last.kind == token.kind == "number":
            return self.error("Two numbers stand side by side. Join them with a sign.", token)
        plain = f"A * is missing: to multiply, write {last.word}*{token.word}"
        if token.kind == "(":
            plain += "…)"
            if last.kind == "name" and len(last.word) > 1:
                plain += f". The only functions are {listing(FUNCTIONS)}"
        return FormulaError(f"{plain}.", self.text, last.start, token.end)


def _joined(kind: str, left: Node, right: Node) -> Node:
    return Node(kind, left.start, right.end, (left, right))


def _power(base: Node, exponent: Node) -> Node:
    """Read e^x as exp(x). The node keeps the word e, so that a parameter of that name is caught."""
    if (base.kind, base.word) == ("name", "e"):
        return Node("exp", base.start, exponent.end, (exponent,), "e")
    return _joined("^", base, exponent)
