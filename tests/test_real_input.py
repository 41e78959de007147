"""Browser tests work a page only as a person can. A shortcut would pass on a dead control."""

import ast
import re

import pytest

from tests.reference import ROOT

SHORTCUTS = {
    "blur",
    "dispatch_event",
    "fill",
    "focus",
    "insert_text",
    "press_sequentially",
    "select_option",
    "select_text",
    "set_input_files",
}
# On a locator these move the focus by script, so they would pass where Tab cannot go.
KEYBOARD_ONLY = {"press", "type"}
ACTING_SCRIPT = re.compile(
    r"\.(click|focus|blur|select|submit|requestSubmit|showModal|showPicker|stepUp|stepDown)\("
    r"|dispatchEvent|execCommand|(set|toggle)Attribute\(.(open|value|checked)"
    r"|\.(value|valueAsNumber|checked|selected|selectedIndex|open|files)\s*=(?!=)"
)


def shortcuts_in(source):
    """Yield the line and the words of each one."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Attribute(value=owner, attr=name)):
                is_keyboard = ast.unparse(owner).endswith("keyboard")
                # Lists and sets are cleared too, but not by way of a page.
                clears_field = name == "clear" and re.search("locator|get_by", ast.unparse(owner))
                if name in SHORTCUTS or clears_field or (name in KEYBOARD_ONLY and not is_keyboard):
                    yield node.lineno, name
            case ast.keyword(arg="force"):
                yield node.lineno, "force"
            case ast.Constant(value=str(text)) if found := ACTING_SCRIPT.search(text):
                yield node.lineno, found[0]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/browser").glob("*.py")), ids=lambda path: path.name
)
def test_a_browser_test_takes_no_shortcut(path):
    assert not list(shortcuts_in(path.read_text("utf-8"))), "Use tests/browser/hands.py instead."


@pytest.mark.parametrize(
    "source",
    [
        "field.fill('2')",
        "field.press('Enter')",
        "page.get_by_label('Name').clear()",
        "button.click(force=True)",
        "page.evaluate('button.click()')",
        "page.evaluate(f'{fold}.open = true')",
        "page.evaluate('field.value = 2')",
    ],
)
def test_a_shortcut_is_noticed(source):
    assert list(shortcuts_in(source))
