import re

import pytest
from playwright.sync_api import expect

from frexplore.lessons.start_here.discs import DENSITIES
from tests.browser import players
from tests.browser.pages import downloaded, open_lesson, sentence, serious_violations, visit
from tests.servers import wait_for

# Makes a trial of 35 seconds last five.
HURRY = "{ const now = performance.now.bind(performance); performance.now = () => 7 * now(); }"


def moment(explorer):
    return float(explorer.get_by_label("Moment").get_attribute("aria-valuetext").split()[1])


@pytest.mark.parametrize("style", players.STYLES)
def test_every_style_of_play_gives_a_saturating_curve_and_the_clocked_h(page, style):
    games = players.play(page, style, 60)
    means = games[sorted(DENSITIES)].mean()
    assert (means.diff().dropna() > 0).all()
    assert (means / means.index).is_monotonic_decreasing
    assert means[32] < 1.35 * means[16]
    assert games.ratio.median() == pytest.approx(1, abs=0.12)
    assert games.ratio.between(0.7, 1.3).mean() > 0.8


def test_an_arena_plays_in_view_with_no_messages_and_can_be_kept(page, mouse, keys, dashboard):
    frames = []
    page.on(
        "websocket",
        lambda ws: [ws.on(way, frames.append) for way in ("framesent", "framereceived")],
    )
    page.set_viewport_size({"width": 1280, "height": 500})
    open_lesson(page, dashboard, "02_interference")
    crabs = page.locator("#watch_rivals")
    page.locator("#predict-watch_rivals").evaluate("(one) => one.scrollIntoView(false)")
    expect(crabs).to_have_attribute("aria-busy", "false")
    page.wait_for_timeout(500)
    assert moment(crabs) == 0
    crabs.locator(".fx-stage").scroll_into_view_if_needed()
    wait_for(lambda: 0.3 <= moment(crabs) < 6)
    # Scrolling tells the kernel which explorers are near, so only what follows it is counted.
    page.wait_for_timeout(1000)
    frames.clear()
    keys.strike(crabs.get_by_label("Moment"), "End")
    crabs.get_by_role("button", name="Play").click()
    wait_for(lambda: 0.3 < moment(crabs) < 6)
    # The page checks now and then that its kernel is alive, whether or not anything plays.
    sent = [str(frame).replace(" ", "") for frame in frames if '"method"' in str(frame)]
    assert all(re.search('"type":"p[io]ng"', frame) for frame in sent)

    keys.strike(crabs.get_by_label("Moment"), "End")
    expect(crabs.get_by_role("button", name="Play")).to_be_visible()
    expect(crabs.locator(".fx-spoken")).to_contain_text(" 0 of them mid-meal")
    crabs.get_by_role("button", name="Meals are not safe").click()
    expect(sentence(page, "watch_rivals")).not_to_contain_text("and 0 of")
    keys.strike(crabs.get_by_label("Moment"), "End")
    interrupted, quarrels = re.search(
        r"(\d+) of (\d+) quarrels", sentence(page, "watch_rivals").inner_text()
    ).groups()
    words = f"{quarrels} quarrels, {interrupted} of them mid-meal"
    expect(crabs.locator(".fx-spoken")).to_contain_text(words)

    mouse.push(crabs.get_by_role("button", name="Run twenty more", include_hidden=True))
    expect(sentence(page, "watch_rivals")).to_contain_text("20 unwatched trials")
    assert moment(crabs) == 6
    crabs.get_by_role("button", name="Keep for my report").click()
    report = downloaded(page, "Download my lab report").read_text("utf-8")
    assert words in report
    assert report.count("data:image/") == 2
    mouse.slide(crabs.get_by_role("slider", name="Crabs", exact=True), 2)
    expect(sentence(page, "watch_rivals")).not_to_contain_text("unwatched")


def test_with_reduced_motion_nothing_plays_until_asked(page, mouse, keys, dashboard):
    page.emulate_media(reduced_motion="reduce")
    open_lesson(page, dashboard, "03_multi_prey")
    fish = visit(page, "watch_gut")
    fish.locator(".fx-stage").scroll_into_view_if_needed()
    before = moment(fish)
    page.wait_for_timeout(700)
    assert moment(fish) == before
    mouse.choose(fish.get_by_label("Speed"), "8×")
    keys.push(fish.get_by_role("button", name="Play"))
    expect(fish.locator(".fx-spoken")).to_contain_text("At day 20.0")


def test_a_path_and_its_time_series_play_together(page, keys, dashboard):
    open_lesson(page, dashboard, "04_bistable_dynamics")
    edge = visit(page, "knife_edge")
    expect(edge.locator(".fx-spoken")).to_contain_text("At day 1200: 16.1 prey")
    keys.strike(edge.get_by_label("Moment"), "Home")
    expect(edge.locator(".fx-spoken")).to_contain_text("At day 0: 16.1 prey and 14.0 predators")
    layers = "(all) => all.map((canvas) => canvas.toDataURL())"
    before = edge.locator(".fx-track").evaluate_all(layers)
    edge.get_by_role("button", name="Play").click()
    expect(edge.get_by_label("Moment")).not_to_have_value("0")
    after = edge.locator(".fx-track").evaluate_all(layers)
    assert [one != other for one, other in zip(before, after, strict=True)] == [True, True]


def test_the_disc_game_by_mouse_touch_and_keyboard(browser, dashboard):
    context = browser.new_context(viewport={"width": 375, "height": 700}, has_touch=True)
    page = context.new_page()
    open_lesson(page, dashboard, "00_start_here")
    page.evaluate(HURRY)
    game = page.locator("#discs")
    pond, status = game.locator(".fx-hunt canvas"), game.locator(".fx-hunt p")
    game.get_by_role("button", name="Start trial 1").click()
    expect(status).to_contain_text("No harm done")

    def spot(press):
        box = pond.bounding_box()
        across, down = (press % 8 + 0.5) / 8, (press // 8 % 6 + 0.5) / 6
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    ways = [
        lambda press: page.mouse.click(*spot(press)),
        lambda press: page.touchscreen.tap(*spot(press)),
        lambda press: page.keyboard.press("ArrowRight"),
    ]
    for number, way in enumerate(ways, 1):
        game.get_by_role("button", name=f"Start trial {number}").click()
        press = 0
        while game.get_by_role("button", name="Stop").count():
            way(press := press + 1)
        expect(status).to_contain_text(re.compile("You caught|No catch this time"))
    expect(sentence(page, "discs")).to_contain_text("The game clocked")
    game.get_by_role("button", name="Undo").click()
    expect(sentence(page, "discs")).to_contain_text("in 2 trials")
    context.close()


def test_disc_counts_survive_a_reload_and_reach_the_report_and_your_data(page, mouse, dashboard):
    page.emulate_media(reduced_motion="reduce")
    open_lesson(page, dashboard, "00_start_here")
    game = page.locator("#discs")
    mouse.push(game.get_by_role("button", name="Let the computer play"))
    expect(sentence(page, "discs")).to_contain_text("The game clocked 2.7 s")
    expect(sentence(page, "discs")).not_to_contain_text("rough")
    fitted = sentence(page, "discs").inner_text()
    game.get_by_role("button", name="Tough prey").click()
    expect(sentence(page, "discs")).to_contain_text("the ceiling should move")
    expect(page).to_have_url(settings := re.compile(r"discs\."))
    game.get_by_role("button", name="Reset").click()
    expect(page).not_to_have_url(settings)
    page.reload()
    expect(sentence(page, "discs")).to_have_text(fitted)
    assert not serious_violations(page)
    report = downloaded(page, "Download my lab report").read_text("utf-8")
    assert (report.count("<td>computer</td>"), fitted in report) == (5, True)
    page.get_by_role("link", name="Open these counts").click()
    bench = page.locator("#your_data")
    expect(bench).to_contain_text("Results for the trials in this page's link")
    expect(bench).to_contain_text("computer (simulated)")
