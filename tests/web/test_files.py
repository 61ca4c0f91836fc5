from urllib.parse import urlsplit

from playwright.sync_api import expect

from bench.browser import workbench
from web.pages import Workbench

MARKUP = "<img src=x onerror=alert(1)>"


def test_includes_can_be_stepped_into(opened, folder):
    (folder / "lib").mkdir()
    (folder / "lib" / "answer.asm").write_text("#answer\nMOV 42 x\nRET\n")
    ui = opened("main.asm", "JSR answer\nHLT\n< lib/answer.asm\n")
    ui.is_in("Ready")
    ui.click("Step")
    expect(ui.current_line).to_have_text("MOV 42 x")
    ui.toggle_breakpoint(3)
    ui.click("main.asm")
    ui.click("Run")
    expect(ui.current_line).to_have_text("RET")

    (folder / "lib" / "answer.asm").write_text("#answer\nMOVE 42 x\n")
    ui.click("main.asm")
    ui.append("\n")
    expect(ui.problems).to_contain_text("lib/answer.asm:2")
    expect(ui.page.locator(".cm-lintRange-error")).to_have_text("lib/answer.asm")


def test_saving_keeps_line_ends_and_asks_before_overwriting(opened, folder):
    ui, file = opened("saved.vas", "NOP\r\n"), folder / "saved.vas"
    ui.append("HALT\n")
    ui.page.keyboard.press("Control+s")
    expect(ui.page.locator("#toast")).to_have_text("Saved saved.vas")
    assert file.read_bytes() == b"NOP\r\nHALT\r\n"

    ui.append("TRAP\n")
    file.write_text("\\ somebody else's\n")
    ui.page.reload()
    expect(ui.source).to_contain_text("TRAP")
    ui.click("Save")
    expect(ui.page.get_by_role("dialog")).to_contain_text("changed on disk")
    ui.click("Cancel")
    assert file.read_text() == "\\ somebody else's\n"
    ui.click("Save")
    ui.click("Overwrite")
    expect(ui.page.locator("#toast")).to_have_text("Saved saved.vas")
    assert file.read_text() == "NOP\nHALT\nTRAP\n"


def test_lines_put_into_a_long_text_change_nothing_else(opened, folder):
    text = "NOP\n" * 300
    ui = opened("long.vas", text)
    ui.append("TRAP\nHALT\n")
    ui.click("Save")
    expect(ui.page.locator("#toast")).to_have_text("Saved long.vas")
    assert (folder / "long.vas").read_text() == f"{text}TRAP\nHALT\n"


def test_a_new_program_is_saved_under_a_name(page, address, folder):
    ui = Workbench(page, address)
    ui.append("HALT")
    ui.is_in("Ready")
    ui.click("Save")
    expect(page.get_by_label("File name")).to_have_value("program.vas")
    page.keyboard.press("Enter")
    expect(page).to_have_title("program.vas \N{EN DASH} isakit")
    assert (folder / "program.vas").read_text() == "HALT"


def test_an_unedited_file_follows_the_disk(opened, folder):
    ui = opened("outside.vas", "NOP\n")
    (folder / "outside.vas").write_text("HALT\n")
    ui.page.evaluate("dispatchEvent(new Event('focus'))")
    expect(ui.source).to_have_text("HALT")


def test_a_stopped_server_loses_no_edit(page, tmp_path):
    file = tmp_path / "a.vas"
    file.write_text("NOP\n")
    with workbench(file) as address:
        ui = Workbench(page, address)
        ui.append("\\ before\n")
    expect(page.locator("#offline")).to_contain_text("The server has stopped")
    ui.append("\\ after\n")
    with page.expect_download() as download:
        ui.click("Download the file")
    assert download.value.path().read_text() == "NOP\n\\ before\n\\ after\n"

    with workbench(file, port=urlsplit(address).port) as address:
        ui.visit(address)
        expect(ui.source).to_have_text("NOP\\ before\\ after")
        ui.click("Discard edits")
        ui.click("Discard")
        expect(ui.source).to_have_text("NOP")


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
