"""A lesson on a slow computer or a poor network. Each hindrance outlasts a wait in some library."""

import pytest
from playwright.sync_api import expect

from tests.browser.hands import Mouse
from tests.browser.pages import open_lesson, sentence

HINDRANCES = {
    "the kernel's widgets come late": """
      const send = WebSocket.prototype.send;
      let opens = 0;
      WebSocket.prototype.send = function (data) {
        const text = typeof data === "string" ? data : new TextDecoder().decode(data);
        if (text.includes("request_states")) opens = Date.now() + 6000;
        setTimeout(() => send.call(this, data), Math.max(opens - Date.now(), 0));
        if (text.includes('"request_state"')) throw new Error("The page gave up waiting.");
      };""",
    "the computer freezes as they come": """
      const parse = JSON.parse;
      JSON.parse = (text, ...rest) => {
        if (String(text).includes("update_states")) for (const end = Date.now() + 3000; Date.now() < end; );
        return parse(text, ...rest);
      };""",
    "their code is slow to load": """
      window.Blob = class extends Blob {
        constructor(parts, options) {
          const wait = "await new Promise((wake) => setTimeout(wake, 3000));";
          super(options?.type === "text/javascript" ? [wait, ...parts] : parts, options);
        }
      };""",
}


def set_handling_time(page, value):
    Mouse(page).slide(page.locator("#shapes").get_by_role("slider", name="Handling time"), value)


@pytest.mark.parametrize("hindrance", HINDRANCES)
def test_a_lesson_opens_and_answers_when(page, dashboard, hindrance):
    errors = []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.add_init_script(HINDRANCES[hindrance])
    open_lesson(page, dashboard, "00_start_here")
    set_handling_time(page, 0.2)
    expect(sentence(page, "shapes")).to_contain_text("1/h = 5.")
    assert not errors
    assert page.evaluate("performance.getEntriesByType('navigation')[0].type") == "navigate"


def test_sliders_work_after_the_network_drops_a_move(page, mouse, dashboard):
    open_lesson(page, dashboard, "00_start_here")
    field = page.locator("#shapes").get_by_role("spinbutton", name="Handling time")
    mouse.write(field, "0.1")
    page.evaluate("""() => {
      const send = WebSocket.prototype.send;
      WebSocket.prototype.send = function () {
        WebSocket.prototype.send = send;
        this.close(3000);
      };
    }""")
    page.keyboard.press("Enter")
    # The move was lost, so the control goes back to the value that the picture shows.
    expect(field).to_have_value("0.16")
    set_handling_time(page, 0.2)
    expect(sentence(page, "shapes")).to_contain_text("1/h = 5.")
