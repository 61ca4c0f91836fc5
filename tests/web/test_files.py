import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from bench.browser import workbench
from web.pages import EDITED, Workbench

MARKUP = "<img src=x onerror=alert(1)>"


def test_includes_are_stepped_into_and_run_as_they_are_edited(opened, folder):
    include = folder / "lib" / "answer.asm"
    include.parent.mkdir()
    include.write_text("#answer\nMOV 42 x\nRET\n")
    ui = opened("main.asm", "JSR answer\nMOV x $0xFFFFF1\nHLT\n< lib/answer.asm\n")
    ui.is_in("Ready")
    ui.click("Step")
    expect(ui.current_line).to_have_text("MOV 42 x")
    ui.toggle_breakpoint(3)
    ui.source.press("Control+Home")
    ui.source.press("End")
    ui.page.keyboard.insert_text("\nMOV 7 y")
    ui.show("main.asm")
    ui.click("Run")
    expect(ui.current_line).to_have_text("RET")
    expect(ui.value("Y")).to_have_value("7")
    assert "MOV 7 y" not in include.read_text()

    ui.click("Discard edits")
    ui.click("Discard")
    ui.show("main.asm")
    ui.click("Reset")
    ui.is_in("Ready")
    include.write_text("#answer\nMOVE 42 x\n")
    ui.click("Reset")
    expect(ui.problems).to_contain_text("lib/answer.asm:2")
    expect(ui.page.locator(".cm-lintRange-error")).to_have_text("lib/answer.asm")
    ui.problems.get_by_text("lib/answer.asm:2").click()
    expect(ui.source).to_contain_text("MOVE 42 x")


def test_saving_keeps_bytes_and_asks_before_overwriting(opened, folder):
    content = "NOP \\ 日本語、表示。\r\nNOP\nNOP\r\n".encode("shift_jis") + b"NOP\r\n" * 300
    ui, file = opened("saved.vas", content), folder / "saved.vas"
    ui.append("TRAP\nHALT\n")
    ui.page.keyboard.press("Control+s")
    ui.has_saved("saved.vas")
    assert file.read_bytes() == content + b"TRAP\r\nHALT\r\n"
    ui.save_as("copies/saved.vas")
    ui.has_saved("copies/saved.vas")
    with ui.page.expect_download() as download:
        ui.click("Download")
    assert download.value.path().read_bytes() == file.read_bytes()

    file = folder / "copies/saved.vas"
    ui.append("\\ mine\n")
    file.write_text("\\ somebody else's\n")
    ui.page.reload()
    expect(ui.page.locator("#notice")).to_contain_text("changed on disk")
    ui.click("Save")
    ui.click("Cancel")
    assert file.read_text() == "\\ somebody else's\n"
    ui.click("Save")
    ui.click("Overwrite")
    ui.has_saved("copies/saved.vas")
    assert file.read_bytes().endswith(b"HALT\n\\ mine\n")


def test_an_edit_that_is_left_is_marked_and_never_comes_back_over_a_later_save(page, address, folder):
    ui = Workbench(page, address)
    ui.upload("left.vas", "NOP\n")
    ui.append("\\ abandoned\n")
    ui.click("New")
    expect(ui.page.locator("#files").get_by_text("left.vas")).to_have_class(EDITED)
    ui.append("HALT")
    ui.save_as("left.vas")
    ui.click("Overwrite")
    ui.has_saved("left.vas")
    expect(ui.source).to_have_text("HALT")
    assert (folder / "left.vas").read_text() == "HALT"
    ui.source.press("Control+z")
    expect(ui.source).not_to_contain_text("HALT")

    with ui.page.expect_event("dialog") as leaving:
        ui.page.close(run_before_unload=True)
    leaving.value.dismiss()
    ui.click("Open")
    ui.page.locator("#picker-list").get_by_text("NOP").click()
    expect(ui.source).to_contain_text("abandoned")


def test_two_tabs_keep_their_own_texts(page, address, folder):
    (folder / "both.vas").write_text("NOP\n")
    first, second = Workbench(page, address), Workbench(page.context.new_page(), address)
    for ui, text in ((first, "\\ one"), (second, "\\ two")):
        ui.append(text)
        ui.open("both.vas")
    first.append("\\ a draft")
    (folder / "both.vas").write_text("HALT\n")
    second.comes_back()
    expect(second.source).to_have_text("HALT")
    second.click("New")
    expect(second.source).to_contain_text("Write a program here")
    second.page.close()

    first.page.reload()
    expect(first.source).to_have_text("NOP\\ a draft")
    first.click("Open")
    expect(page.locator("#picker-list small")).to_have_text(list(map(re.compile, ("NOP", "two", "one"))))


def test_a_new_program_is_found_again_under_any_name(opened):
    ui = opened("before.vas", "HALT\n")
    page = ui.page
    ui.is_in("Ready")
    ui.click("New")
    ui.append("HALT")
    ui.is_in("Ready")
    ui.click("Save")
    expect(page.get_by_label("File name")).to_have_value("program.vas")
    page.get_by_label("File name").fill("homework")
    page.keyboard.press("Enter")
    expect(page).to_have_title("homework \N{EN DASH} isakit")
    ui.open("vsm/gcd.vsml", "Examples")
    page.get_by_label("Close homework").click()
    ui.click("Open")
    page.locator("#picker-list").get_by_text("homework").click()
    expect(page.locator("#instruction")).to_have_text("HALT")


def test_a_stopped_server_loses_no_edit(page, tmp_path):
    file = tmp_path / "a.vas"
    file.write_text("NOP\n")
    with workbench(file) as address:
        ui = Workbench(page, address)
        ui.append("\\ before\n")
    expect(page.locator("#offline")).to_contain_text("The server has stopped")
    ui.append("HALT\n")
    with page.expect_download() as download:
        ui.click("Download the file")
    assert download.value.path().read_text() == "NOP\n\\ before\nHALT\n"

    with workbench(file, port=urlsplit(address).port):
        expect(page.locator("#offline")).to_be_hidden()
        ui.run()
        ui.is_in("Halted")
        ui.click("Save")
        ui.has_saved("a.vas")
    assert file.read_text() == "NOP\n\\ before\nHALT\n"


def test_output_names_and_errors_stay_text(opened):
    prints = "".join(f"LDA {ord(character)},R15\nTRAP\n" for character in MARKUP)
    ui = opened(f"{MARKUP}.vas", f"{prints}HALT\n")
    ui.run()
    expect(ui.output).to_contain_text(MARKUP)
    ui.append(MARKUP)
    ui.click("Open")
    expect(ui.page.locator("#picker-list")).to_contain_text(MARKUP)
    expect(ui.problems).to_contain_text("<")
    expect(ui.page.locator("img[src=x]")).to_have_count(0)


def test_endless_printing_stops_at_a_limit_and_the_page_shows_its_end(opened):
    ui = opened("flood.vas", "LDA 10,R15\nloop: TRAP\nBNZ loop\n")
    ui.run()
    expect(ui.page.locator("#detail")).to_contain_text("the output is longer than")
    expect(ui.output).to_contain_text("Earlier output is not shown.")
    assert len(ui.output.text_content()) < 2000
    ui.click("Reset")
    ui.is_in("Ready")


def test_a_link_brings_its_includes_and_its_step_and_touches_no_file(page, address, folder):
    (folder / "lib.asm").write_text("#answer\nMOV 1 x\nRET\n")
    shared = {
        "name": "mine.asm",
        "text": "JSR answer\r\nHLT\r\n< lib.asm\r\n",
        "includes": {"lib.asm": "#answer\nMOV 42 x\nRET\n"},
        "step": 2,
    }
    ui = Workbench(page, address)
    ui.append("\\ my own")
    page.evaluate(
        "async shared => location.hash = "
        "new URL(await (await import(document.baseURI + 'share.js')).linkTo(shared)).hash",
        shared,
    )
    ui.is_at_step(2)
    expect(ui.value("X")).to_have_value("42")
    expect(ui.current_line).to_have_text("RET")
    assert "MOV 1 x" in (folder / "lib.asm").read_text()
    ui.show("(untitled)")
    expect(ui.source).to_have_text("\\ my own")


def test_a_click_while_the_documents_come_back_is_not_lost(page, address, folder):
    (folder / "early.vas").write_text("HALT\n")
    ui, held = Workbench(page, address), []
    ui.open("early.vas")
    ui.is_in("Ready")
    page.route("**/open", lambda route: held.append(route), times=1)
    with page.expect_request("**/open"):
        page.reload()
    ui.click("Run")
    held[0].continue_()
    ui.is_in("Halted")
