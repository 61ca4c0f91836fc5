"""Seeing the machine, and help with writing for it."""

import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from bench.browser import workbench
from web.pages import Workbench

ROOT = Path(__file__).parents[2]
SUMMING = """\
        LDA  3,R1
loop:   ADD  R1,R2
        STI  R2,total(R0)
        LDA  -1(R1),R1
        LDR  R1,R1
        BNZ  loop
        HALT
total:  DB   0, 0, 0, 0
"""


def test_the_listing_the_variables_watchpoints_and_who_wrote_it(opened):
    ui = opened("summing.vas", SUMMING)
    page, detail = ui.page, ui.page.locator("#detail")
    page.locator("#editor .words").nth(2).hover()
    fields = [r"07\s*opcode\s*STI", r"2\s*x\s*R2", r"0\s*y\s*R0", r"0000001C\s*k\s*28.*total"]
    expect(page.locator(".fields-tip tr")).to_have_text([re.compile(each) for each in fields])
    expect(page.locator("#memory .names span")).to_have_text(["PC", "loop", "total"])

    ui.value("total").click()
    ui.click("Who wrote this?")
    expect(ui.toast).to_have_text("No step before this one has changed [total].")
    ui.click("Watch")
    expect(page.locator("#watches code")).to_have_text("[total] = 0")
    ui.click("Reset")
    ui.run()
    ui.is_in("At a watchpoint")
    expect(detail).to_have_text("[total]: 0 → 3")
    ui.click("Stop watching [total]")
    ui.click("Run")
    ui.is_in("Halted")

    page.get_by_label("Show the memory as").select_option("Words")
    page.get_by_label("Go to an address or label").press_sequentially("total\n")
    expect(page.locator("#memory .address").first).to_have_text("28")
    expect(ui.value("[28]")).to_have_value("6")
    ui.value("[28]").click()
    ui.click("Who wrote this?")
    expect(detail).to_have_text("[28]: 5 → 6")
    expect(ui.current_line).to_contain_text("STI")
    ui.is_at_step(12)
    ui.value("R2").focus()
    page.keyboard.press("Control+F7")
    expect(ui.current_line).to_contain_text("ADD")
    ui.click("Return to step 17")
    ui.is_in("Halted")


def test_a_half_typed_value_does_not_go_to_the_cell_that_takes_its_place(opened):
    ui = opened("typing.vas", SUMMING)
    first = ui.page.locator("#memory .address").first
    expect(first).to_have_text("0")
    ui.value("cell[1]").fill("77")
    ui.page.locator("#memory-on").dispatch_event("click")  # The focus stays, as when a run moves the window.
    expect(first).to_have_text("96")
    ui.page.keyboard.press("Enter")
    ui.click("Step")
    ui.is_at_step(1)
    expect(ui.value("cell[97]")).to_have_value("0")


def test_stacks_show_their_top_and_the_current_word_is_marked(opened):
    ui = opened("words.avm", "5 dup + dup 9\n")
    top = ui.page.locator(".stack label").first
    ui.is_in("Ready")
    for word in ("dup", "+", "dup", "9"):
        ui.click("Step")
        expect(ui.page.locator(".current-word")).to_have_text(word)
    expect(top).to_have_text("top")
    expect(top.locator("input")).to_have_value("10")

    ui.upload("pushing.asm", "push #5\npush #6\nhalt\n")
    ui.run()
    ui.is_in("Halted")
    expect(top.locator("input")).to_have_value("6")
    expect(ui.page.locator(".stack label")).to_have_count(2)
    expect(ui.page.locator("#memory [data-marks=stack]")).to_have_value("6")


def test_a_first_vsl_program_from_the_reference_with_its_assembly(opened):
    ui = opened("other.vas", "HALT\n")
    page = ui.page
    ui.is_in("Ready")
    ui.click("New")
    page.get_by_label("Language").select_option("VSL")
    ui.click("Reference")
    page.get_by_label("Find an instruction").fill("first program")
    expect(page.locator("#reference pre").first).to_contain_text("FUNC")
    ui.click("Open this program")
    ui.is_in("Ready")
    instruction, start = page.locator(".current-instruction"), ui.steps
    expect(instruction).to_have_text(page.locator("#instruction").inner_text())
    page.get_by_label("Step by instruction").check()
    ui.click("Step")
    ui.is_at_step(start + 1)
    ui.click("Run")
    ui.is_in("Halted")
    expect(ui.output).not_to_be_empty()


def test_completion_hover_definitions_and_fixes(opened):
    ui = opened("helped.vas", SUMMING)
    page, keyboard = ui.page, ui.page.keyboard
    ui.is_in("Ready")
    ui.source.get_by_text("STI").hover()
    expect(page.locator(".hover-tip")).to_contain_text("The word at")
    ui.append("BNZ lo")
    expect(page.get_by_role("option")).to_contain_text(["loop"])
    keyboard.press("Enter")  # Nothing is chosen, so it ends the line.
    expect(ui.problems).to_contain_text("lo")
    keyboard.insert_text("BNZ tot")
    page.get_by_role("option", name="total").click()
    keyboard.press("F2")
    expect(page.locator(".cm-activeLineGutter", has_text=re.compile("^8$"))).to_be_visible()
    ui.click("Write loop")
    ui.is_in("Ready")
    keyboard.press("Control+i")
    expect(page.locator(".fields-tip")).to_contain_text("opcode")


def test_warnings_have_their_names_and_running_past_the_end_is_noted_once(opened):
    ui = opened("no-halt.asm", (ROOT / "tests/meaning/cases/no-halt.asm").read_text())
    expect(ui.problems).to_contain_text(re.compile(r"warning.*\[runs-off-end\]"))
    ui.page.get_by_label("Speed").fill("9")
    ui.run()
    ui.moves_on_from(30_000)
    ui.click("Pause")
    ui.page.get_by_label("Timeline").fill("0")
    ui.click("Run")
    ui.moves_on_from(30_000)
    expect(ui.output.locator(".report")).to_have_text([re.compile("past its end, at no-halt.asm:2")])


def test_panes_and_the_theme_stay_as_they_were_left_and_fit_a_projector(page, address):
    ui = Workbench(page, address)
    side, console = page.locator("#side"), page.locator("#console")
    page.get_by_role("separator", name="Width of the side pane").hover()
    page.mouse.down()
    page.mouse.move(500, 300)
    page.mouse.up()
    before = console.bounding_box()["height"]
    page.get_by_role("separator", name="Height of the console").press("ArrowUp")
    assert console.bounding_box()["height"] > before
    ui.click("Console")
    ui.click("Switch between light and dark")
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", "rgb(16, 18, 25)")
    expect(ui.output).to_be_hidden()
    assert abs(side.bounding_box()["x"] - 500) < 20
    ui.click("Fold or unfold the side pane")
    assert side.bounding_box()["width"] < 50
    ui.click("Fold or unfold the side pane")
    page.set_viewport_size({"width": 640, "height": 360})  # 1280 x 720 at 200%
    ui.open("fml/snake.asm", menu="Examples")
    ui.is_in("Ready")
    assert page.evaluate("document.documentElement.scrollWidth") <= 640


def serious_findings(page):
    violations = Axe().run(page).response["violations"]
    return [(each["id"], each["nodes"][0]["html"]) for each in violations if each["impact"] != "minor"]


def test_check_opens_a_failing_case_and_axe_finds_nothing(page, tmp_path):
    assignment = ROOT / "examples/assignment"
    (tmp_path / "first.vsa").write_text("READ largest\nWRITE largest\nHALT\n")
    with workbench("--spec", assignment / "spec.toml", tmp_path / "first.vsa") as address:
        ui = Workbench(page, address)
        ui.click("Check")
        failed = page.locator("#case-list .failed").first
        expect(failed).to_contain_text("expected")
        assert serious_findings(page) == []

        failed.get_by_text("Debug").click()
        ui.toggle_breakpoint(2)
        ui.run()
        ui.is_in("At a breakpoint")  # It has the case's input, and does not wait for any.
        ui.value("accumulator").click()
        ui.click("Watch")
        ui.append("oops\n")
        expect(ui.problems).to_contain_text("oops")
        for _ in ("light", "dark"):
            assert serious_findings(page) == []
            ui.click("Switch between light and dark")

        ui.upload("right.vsa", (assignment / "right.vsa").read_bytes())
        ui.click("Check")
        expect(page.locator("#score")).to_have_text("3 of 3 cases pass, for 4 of 4 points.")
