from playwright.sync_api import expect

from frexplore.lessons.your_data.reading_form import REPLACED
from tests.browser.pages import downloaded, open_lesson

ROWS = "".join(
    f"{n};{n // d};{g}\n" for g, d in (("<b>$x$</b>", 2), ("=1+1", 4)) for n in (4, 8, 16, 32) * 2
)


def upload(mouse, files):
    mouse.upload(
        mouse.page.get_by_role("button", name="Upload a file"),
        [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files.items()],
    )


def test_from_upload_to_download(page, mouse, dashboard):
    open_lesson(page, dashboard, "07_your_data")
    bench = page.locator("#your_data")
    expect(bench).to_contain_text("Results for the reed-frog")
    upload(mouse, {"mine.csv": f"Jar size;Eaten;Kind\n{ROWS}".encode()})
    expect(bench).to_contain_text("Chosen: mine.csv")
    expect(bench).to_contain_text("No column was recognised as the prey offered")
    expect(bench).to_contain_text("earlier results, for the reed-frog")
    mouse.choose(page.get_by_label("Column of prey offered"), "Jar size")
    expect(bench).to_contain_text("Say whether eaten prey were replaced")
    mouse.choose(page.get_by_label("Were eaten prey replaced?"), "No, their number ran down")
    expect(bench).to_contain_text("Results for mine.csv")
    mouse.choose(page.get_by_label("Compare groups by"), "Kind")
    expect(bench).to_contain_text("Overall, the groups differ")
    expect(bench.get_by_role("cell", name="<b>$x$</b>").first).to_be_visible()

    for content, complaint in (
        (b"\x89PNG\r\n\x1a\n\0\0\1", "Could not read"),
        (b"1,2\n" * 3_000_000, "over the limit of 10 MB"),
    ):
        upload(mouse, {"bad.csv": content})
        expect(bench).to_contain_text(complaint)
        expect(bench).to_contain_text("Results for mine.csv")
    assert "'mine.csv'" in downloaded(page, "Python script").read_text("utf-8")
    assert downloaded(page, "Figure (PDF)").read_bytes().startswith(b"%PDF")

    bench.get_by_role("button", name="Keep for my report").click()
    report = downloaded(page, "Download my lab report").read_text("utf-8")
    for text in (
        "<td>attack rate</td>",
        "Overall, the groups differ",
        "&lt;b&gt;$x$",
        "not replaced",
    ):
        assert text in report

    other = page.context.new_page()
    open_lesson(other, dashboard, "07_your_data")
    expect(other.locator("#your_data")).to_contain_text("Results for the reed-frog")
    assert "mine.csv" not in other.content()
    other.goto("about:blank")

    bench.get_by_text("Or paste").click()
    page.context.grant_permissions(["clipboard-write"])
    page.evaluate(
        "(cells) => navigator.clipboard.writeText(cells)", "prey\teaten\n5\t2\n10\t\n20\t7"
    )
    page.get_by_label("Cells copied").click()
    page.keyboard.press("ControlOrMeta+v")
    page.get_by_role("button", name="Read the pasted").click()
    expect(bench).to_contain_text("“eaten” is missing: line 3")
    expect(bench).to_contain_text("These are your earlier results, for mine.csv")


def test_one_press_chooses_a_reading_of_parasitoids(page, mouse, dashboard):
    open_lesson(page, dashboard, "07_your_data")
    bench = page.locator("#your_data")
    expect(bench).to_contain_text("Results for the reed-frog")
    rows = "".join(f"{n},{hit},{n - hit}\n" for n, hit in [(4, 3), (8, 5), (16, 7), (32, 9)] * 2)
    upload(mouse, {"wasps.csv": f"dens,stung,not_stung\n{rows}".encode()})
    expect(bench).to_contain_text("48 eaten of 120 offered")
    mouse.push(bench.get_by_role("button", name="Use reading 1"))
    expect(page.get_by_label("Column of prey eaten")).to_have_value("stung")
    expect(bench).to_contain_text("A wasp that avoids used hosts")
    mouse.choose(page.get_by_label("Were eaten prey replaced?"), REPLACED["parasitoid"])
    expect(bench).to_contain_text("Results for wasps.csv")
    assert "depletion='parasitoid'" in downloaded(page, "Python script").read_text("utf-8")


def test_a_file_just_under_the_limit_arrives(page, mouse, dashboard):
    open_lesson(page, dashboard, "07_your_data")
    upload(mouse, {"big.csv": b"prey,eaten,notes\n" + (b"10,3," + b"x" * 993 + b"\n") * 10_000})
    expect(page.locator("#your_data")).to_contain_text("The first 5 of 10,000 rows")


def test_several_files_with_a_line_left_out(page, mouse, dashboard):
    open_lesson(page, dashboard, "07_your_data")
    bench = page.locator("#your_data")
    expect(bench).to_contain_text("Results for the reed-frog")
    files = {"a.csv": b"prey,eaten\n5,3\n10,50\n20,9\n", "b.csv": b"N0;alive\n5;1\n10;4\n40;28\n"}
    upload(mouse, files)
    expect(bench).to_contain_text("a.csv: More prey were eaten than offered in row 3")
    mouse.write(page.get_by_label("Leave out lines"), "a.csv: 3", then="Enter")
    expect(bench).to_contain_text("a.csv: Left out, because you asked: line 3")
    mouse.choose(page.get_by_label("Were eaten prey replaced?"), "No, their number ran down")
    expect(bench).to_contain_text("Results for a.csv, b.csv")
    assert "['a.csv', 'b.csv']" in downloaded(page, "Python script").read_text("utf-8")
