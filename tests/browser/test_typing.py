"""On every page, each kind of field takes real keys, and Tab reaches the end.

Setting a value by script would pass on a dead field.
"""

import pytest
from playwright.sync_api import expect

from frexplore.lessons.playground.controls import TYPED
from tests.browser.hands import MOST_TABS, scale_of, value_of
from tests.browser.pages import open_lesson
from tests.lessons.catalogue import LESSONS
from tests.servers import free_port, running

# Fields are of one kind if they have the same type and sit in the same sort of box.
KIND = """(one) => {
  if (!one.matches("input, select, textarea") || one.readOnly) return "";
  return `${one.type} in ${one.closest("[class*=fx-]")?.classList[0] ?? "page"}`;
}"""
USABLE = """() => [...document.querySelectorAll("a[href], button, input, select, textarea, summary")]
  .filter((one) => one.checkVisibility({ visibilityProperty: true }) && !one.matches(":disabled"))"""
KINDS = f"() => ({USABLE})().map({KIND}).filter(Boolean)"
STOP = f"""() => {{
  const [now, before] = [document.activeElement, window.lastStop];
  const follows = (one, other) => Boolean(other.compareDocumentPosition(one) & Node.DOCUMENT_POSITION_FOLLOWING);
  window.lastStop = now;
  return {{
    html: now.outerHTML.slice(0, 200),
    kind: ({KIND})(now),
    has_moved_on: !before?.isConnected || follows(now, before),
    is_closed_fold: now.matches("details:not([open]) > summary"),
    is_last: !follows(({USABLE})().at(-1), now),
  }};
}}"""
# Notes a slider's value once the page's own handlers have run. Read any later, it could have been
# reset by a new film that an earlier field asked for.
NOTE_INPUT = """(one) => {
  window.lastInput = null;
  one.addEventListener("input", () => (window.lastInput = one.value), { once: true });
}"""
TEXT = {"number": "12", "text": "a*N/(1 + h)", "textarea": "12 a day,\nor so"}


def try_field(page, kind):
    """Work the field that has the focus, and see it change."""
    field, keyboard = page.evaluate_handle("document.activeElement"), page.keyboard
    before = value_of(field)
    match kind.split()[0]:
        case "radio" | "checkbox":
            was = field.is_checked()
            keyboard.press("Space")
            assert field.is_checked() != was, kind
        case "range":
            _, now, high, _ = scale_of(field)
            field.evaluate(NOTE_INPUT)
            keyboard.press("ArrowRight" if now < high else "ArrowLeft")
            assert page.evaluate("window.lastInput") not in (None, before), kind
        case "select-one":
            is_first = field.evaluate("(one) => one.selectedIndex === 0")
            keyboard.press("ArrowDown" if is_first else "ArrowUp")
            assert value_of(field) != before, kind
        case "file":
            with page.expect_file_chooser():
                keyboard.press("Space")
        case typed:
            for text in TEXT[typed], before:
                keyboard.press("ControlOrMeta+a")
                keyboard.press("Backspace")
                keyboard.type(text)
                assert value_of(field) == text, kind


def tab_through(page):
    """Tab to the end, opening folds and trying each kind of field. Return the kinds' types."""
    waiting, tried = set(page.evaluate(KINDS)), set()
    for _ in range(MOST_TABS):
        stop = page.evaluate(STOP)
        assert stop["has_moved_on"], f"Tab is trapped at {stop['html']}"
        if stop["is_closed_fold"]:
            page.keyboard.press("Enter")
        elif stop["kind"] and stop["kind"] not in tried:
            try_field(page, stop["kind"])
            tried.add(stop["kind"])
        page.keyboard.press("Tab")
        if stop["is_last"]:
            break
    else:
        pytest.fail(f"Tab goes round and round, and is now at {stop['html']}")
    assert page.evaluate("document.activeElement !== lastStop"), "Tab cannot leave the page"
    assert not (waiting | set(page.evaluate(KINDS))) - tried, "Tab passes some fields by"
    return {kind.split()[0] for kind in tried}


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    command = ["frexplore", "serve", "--port", free_port(), "--token", "classroom1", "--preheat"]
    with running(command, tmp_path_factory.mktemp("class")) as server:
        yield server


def test_the_login_and_landing_pages(page, keys, server):
    page.goto(server.url)
    token = page.get_by_label("Token")
    expect(token).to_be_focused()
    assert tab_through(page) == {"text"}
    page.reload()
    keys.write(token, server.token, then="Enter")
    expect(page.locator(".card")).to_have_count(len(LESSONS))
    page.wait_for_load_state()
    tab_through(page)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson(page, server, name):
    # A film that played would move its own slider.
    page.emulate_media(reduced_motion="reduce")
    query = f"?token={server.token}&show=all"
    if name == "08_playground":
        query += f"&playground.model={TYPED}"
    open_lesson(page, server, name, query)
    expect(page.locator(".fx-report")).to_be_visible()
    page.locator(".fx-explorer").first.scroll_into_view_if_needed()
    expect(page.locator(".fx-explorer img").first).to_be_visible()
    if name == "08_playground":
        expect(page.get_by_label("Formula A")).to_be_visible()
    expected = {"text", "checkbox", "textarea"}
    expected |= {"select-one"} if name == "07_your_data" else {"number", "range"}
    if any(one.options for one in LESSONS[name].rounds.values()):
        expected.add("radio")
    assert tab_through(page) >= expected
