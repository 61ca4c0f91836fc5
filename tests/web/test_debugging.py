import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import isakit
from bench.browser import workbench
from web.pages import Workbench

# Each puts 7 in a register on line 1, makes it 14 on line 2, and later prints something.
PROGRAMS = {
    "vam": ("a.vas", "LDA 7,R1\nADD R1,R1\nLDA 51(R1),R15\nTRAP\nHALT\n", "R1", "A"),
    "avm": ("a.avm", "7 >s 14\n>s\n-2 >d s> !\n", "src", "14"),
    "vm16": ("a.asm", "move A, #7\nadd A, A\nsys #$12\nhalt\n", "A", "14"),
    "vsm": ("a.vsa", "LOAD #7\nADD #7\nSTORE sum\nWRITE sum\nHALT\n", "accumulator", "14"),
    "fml": ("b.asm", "MOV 7 x\nMOV 14 x\nMOV x $0xFFFFF1\nHLT\n", "X", "14"),
}
COUNTING = "LDA 1,R1\nloop: ADD R1,R2\nSTI R2,400(R0)\nBNZ loop\n"
CHANGED = re.compile("changed")


@pytest.mark.parametrize("machine", PROGRAMS)
def test_edit_see_an_error_run_break_and_step_back(opened, machine):
    name, text, register, output = PROGRAMS[machine]
    ui = opened(name, text)
    expect(ui.page.locator("#machine option:checked")).to_have_text(f"Auto: {machine.upper()}")
    expect(ui.page.locator(".cm-line .keyword").first).to_be_visible()
    expect(ui.page.locator(".cm-line .number").first).to_have_text("7")

    ui.append(" oops x")
    expect(ui.page.locator(".cm-lintRange-error").first).to_have_text("oops")
    expect(ui.problems).to_contain_text("oops")
    ui.is_in("Has errors")
    ui.source.press("Control+z")
    expect(ui.problems).to_be_empty()

    ui.toggle_breakpoint(3)
    ui.run()
    ui.is_in("At a breakpoint")
    expect(ui.current_line).to_have_text(text.splitlines()[2])
    expect(ui.value(register)).to_have_value("14")

    expect(ui.page.locator("#editor .words").first).to_have_text(re.compile(r"^0[0-9a-f ]{4,}$"))
    for part in (ui.source, ui.value(register), ui.page.locator("#input")):
        expect(part).to_be_in_viewport()
    expect(ui.page.locator("#screen")).to_be_hidden()

    ui.click("Step back")
    expect(ui.current_line).to_have_text(text.splitlines()[1])
    expect(ui.value(register)).to_have_value("7")
    expect(ui.value(register)).to_have_class(CHANGED)

    ui.toggle_breakpoint(3)
    ui.click("Run")
    ui.is_in("Halted")
    expect(ui.output.locator(".output")).to_have_text(output)


def test_vsl_steps_by_line_and_shows_each_calls_variables(opened):
    text = "FUNC main()\n{\nVAR n\nn := 5\nPRINT twice(n + 1)\n}\nFUNC twice(m)\nRETURN m + m\n"
    ui = opened("twice.vsl", text)
    ui.page.get_by_label("Machine", exact=True).select_option("fml")
    ui.toggle_breakpoint(8)
    ui.run()
    ui.is_in("At a breakpoint")
    expect(ui.value("m")).to_have_value("6")
    expect(ui.page.locator("#display")).to_be_hidden()
    ui.page.locator("#calls").get_by_text("main").click()
    expect(ui.value("n")).to_have_value("5")
    ui.click("Step back")
    expect(ui.current_line).to_have_text("FUNC twice(m)")
    ui.assign("m", "21")
    ui.toggle_breakpoint(8)
    ui.click("Run")
    expect(ui.output.locator(".output")).to_have_text("42")


def test_registers_and_memory_can_be_edited(opened):
    ui = opened("edit.vas", "TRAP\nLDA 66,R15\nTRAP\nHALT\n")
    ui.assign("R15", "'x'")
    ui.page.get_by_label("Hexadecimal").check()
    ui.assign("cell[6]", "5a")
    expect(ui.value("R15")).to_have_value("00000078")
    ui.assign("cell[7]", "100")
    expect(ui.page.locator("#toast")).to_contain_text("cannot hold 256")
    ui.run()
    expect(ui.output.locator(".output")).to_have_text("xZ")
    ui.page.get_by_label("Go to an address or label").press_sequentially("ff00\n")
    expect(ui.value("cell[65280]")).to_have_value("00")


def test_the_timeline_the_heat_and_the_memory_follow_the_run(opened):
    ui = opened("counting.vas", COUNTING)
    ui.run()
    ui.moves_on_from(1_000_000)
    ui.click("Pause")
    ui.is_in("Paused")
    ui.page.get_by_label("Timeline").fill("601")
    expect(ui.value("R2")).to_have_value("200")
    expect(ui.page.locator(".heat")).to_have_text(["1", "200", "200", "200"])
    expect(ui.value("cell[403]")).to_have_value("200")
    ui.toggle_breakpoint(3)
    ui.click("Run back")
    ui.is_at_step(599)
    ui.click("Reset")
    ui.is_at_step(0)


def test_speed_and_breakpoints_change_while_it_runs(opened):
    ui = opened("slow.vas", COUNTING)
    ui.page.get_by_label("Speed").press("Home")
    expect(ui.page.locator("#speed-text")).to_have_text("1/s")
    ui.run()
    expect(ui.current_line).to_have_text("STI R2,400(R0)")
    ui.is_in("Running")
    assert ui.steps < 60
    ui.page.get_by_label("Speed").press("End")
    ui.moves_on_from(100_000)
    ui.toggle_breakpoint(2)
    ui.is_in("At a breakpoint")


def test_the_console_takes_input_and_a_fault_is_explained(opened):
    ui = opened("input.vsa", "READ n\nWRITE n\nREAD n\nLOAD #1\nDIV n\nHALT\n")
    ui.run()
    ui.is_in("Waiting for input")
    ui.page.keyboard.type("O41\n")
    ui.is_in("Fault")
    ui.click("Discard input")
    expect(ui.output).not_to_contain_text("O41")
    ui.click("Run")
    ui.is_in("Waiting for input")
    ui.page.keyboard.type("41\n")
    expect(ui.output).to_contain_text("41\n41\n")
    ui.is_in("Waiting for input")
    ui.page.keyboard.type("0\n")
    ui.is_in("Fault")
    expect(ui.output).to_contain_text("41\n41\n0\n")
    expect(ui.page.locator("#detail")).to_contain_text("divide-by-zero")
    expect(ui.page.locator(".faulted")).to_have_text("DIV n")


def test_examples_dialects_and_the_reference(opened):
    ui = opened("first.vas", "HALT\n")
    page = ui.page
    ui.open("vam/hanoi.vas", menu="Examples")
    ui.run()
    ui.is_in("Halted")
    ui.click("Reference")
    page.get_by_label("Find an instruction").fill("BRA t")
    expect(page.locator("#reference-text")).to_have_text("The reference does not mention that.")
    page.get_by_label("Dialect").select_option("original")
    expect(page.locator("#reference th").first).to_contain_text("BRA t")
    page.get_by_label("Machine", exact=True).select_option("VSM")
    ui.is_in("Has errors")


def test_an_image_opens_as_its_disassembly(opened):
    ui = opened("image.vam", bytes(isakit.assemble(PROGRAMS["vam"][1], "vam").image))
    expect(ui.source).to_contain_text("TRAP")
    ui.run()
    expect(ui.output.locator(".output")).to_have_text("A")


def test_a_machine_from_a_file(page, tmp_path):
    (tmp_path / "a.lmc").write_text("LDA n\nADD n\nOUT\nHLT\nn DAT 21\n")
    machine = Path(__file__).parents[2] / "examples/lmc/lmc.py"
    with workbench("-m", machine, tmp_path / "a.lmc") as address:
        ui = Workbench(page, address)
        expect(page.locator(".cm-line .keyword").first).to_have_text("LDA")
        ui.run()
        expect(ui.output).to_have_text("42")


def test_the_keyboard_alone_is_enough(opened):
    ui = opened("keys.vas", PROGRAMS["vam"][1])
    keyboard = ui.page.keyboard
    ui.is_in("Ready")
    ui.page.focus("#run")
    visited = []
    while "cell[0]" not in visited and len(visited) < 60:
        keyboard.press("Tab")
        visited.append(ui.page.evaluate("document.activeElement.ariaLabel"))
    assert {"Timeline", "Source code", "Input for the program", "R0", "cell[0]"} <= set(visited)

    ui.value("R0").focus()
    keyboard.press("ArrowRight")
    expect(ui.value("R1")).to_be_focused()
    ui.source.focus()
    for key in ("ArrowDown", "F9", "F8"):
        keyboard.press(key)
    ui.is_in("At a breakpoint")
    keyboard.press("F10")
    ui.is_at_step(2)
    keyboard.press("F7")
    ui.is_at_step(1)
