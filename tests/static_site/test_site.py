"""What only the site does."""

import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect
from web.pages import EDITED, Workbench

import isakit
from bench.static_host import write_site
from bench.workloads import MACHINES, NAMED
from static_site.links import fragment_of, shared_in

pytestmark = pytest.mark.xdist_group("site")

EXAMPLES = Path(__file__).parents[2] / "examples"
ECHO = "; Müller Test <b>\n      VAR n\nagain: READ n\n      WRITE n\n      JUMP again\n"
REFUSE_WRITES = "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError'); }"
FIRST_EDITOR = """window.firstEditor = new Promise((resolve) => {
    const look = (content) => content && resolve(content.contentEditable);
    new MutationObserver(() => look(document.querySelector("#editor .cm-content")))
        .observe(document, { childList: true, subtree: true });
})"""
COUNT_MODULES = """self.modules = 0;
    WebAssembly.Module = new Proxy(WebAssembly.Module, {
        construct: (kind, given) => (modules++, new kind(...given)),
    }); 0"""
IS_UPDATE_KEPT = "async () => Boolean((await navigator.serviceWorker.getRegistration()).waiting)"
COURSE_VERSIONS = """async () =>
    (await caches.keys()).filter((name) => name.includes("/lmc/")).map((name) => name.split(" ").pop())"""
COUNT_WRITES = """self.baselines = 0;
    const open = indexedDB.open.bind(indexedDB);
    indexedDB.open = (name, version) => ((baselines += name.endsWith("baselines")), open(name, version)); 0"""


def wait_for(page, script, expected):
    """Polls an async script for a minute."""
    for _ in range(600):
        if (found := page.evaluate(script)) == expected:
            break
        page.wait_for_timeout(100)
    assert found == expected


def test_the_browsers_webassembly_agrees_with_the_command(opened, tmp_path):
    for machine, kind in MACHINES.items():
        workload, path = NAMED[f"{machine}-memory"], tmp_path / f"{machine}{kind.source}"
        path.write_text(workload.source(workload.size // 50))
        vm = isakit.VM(isakit.load(path))
        vm.run()
        ui = opened(f"long-{path.name}", path.read_text())
        ui.page.workers[0].evaluate(COUNT_MODULES)
        ui.run()
        ui.is_in("Halted")
        ui.is_at_step(vm.steps)
        expect(ui.output.locator(".output")).to_have_text([vm.output.decode()])
        assert ui.page.workers[0].evaluate("modules") >= 2  # the baseline, and compiled code


def test_the_browser_runs_a_machine_with_a_delay_slot(profile, host, tmp_path):
    machine, program = tmp_path / "delayed.py", tmp_path / "count.lmc"
    slot = '@isa.instruction("DELAY {a}", "4aa")\ndef delay(cpu, a):\n    cpu.execute()\n    cpu.jump(a)\n'
    machine.write_text((EXAMPLES / "lmc/lmc.py").read_text().replace("LMC = Machine", slot + "LMC = Machine"))
    program.write_text("LDA n\ntop: BRZ end\nDELAY top\nSUB one\nend: HLT\nn: DAT 999\none: DAT 1\n")
    write_site(host.root / "delayed", program, "-m", machine)
    ui = Workbench(profile.new_page(), f"{host.address}delayed/")
    ui.append("// mine\n")
    ui.is_in("Ready")
    ui.page.workers[0].evaluate(COUNT_MODULES)
    ui.run()
    ui.is_in("Halted")
    ui.is_at_step(2001)
    assert ui.page.workers[0].evaluate("modules") == 1


def test_a_later_visit_finds_the_native_interpreter(opened, profile, address):
    text = "move A, #60000\nagain: dbnz A, again\nhalt\n"
    ui = opened("counting.asm", text)
    ui.run()
    ui.is_at_step(60002)
    ui.is_in("Halted")
    later = Workbench(profile.new_page(), address)
    later.upload("counting-again.asm", text)
    later.is_in("Ready")
    later.page.workers[0].evaluate(COUNT_MODULES)
    later.page.workers[0].evaluate(COUNT_WRITES)
    later.run()
    later.is_at_step(60002)
    assert later.page.workers[0].evaluate("[modules, baselines]") == [1, 0]


@pytest.mark.parametrize("example", ["rv32/quicksort.s", "lc3/hanoi.asm"])
def test_the_newer_machines_run_there_too(opened, example):
    path = EXAMPLES / example
    vm = isakit.VM(isakit.load(path))
    vm.run()
    ui = opened(f"newer-{path.name}", path.read_text())
    ui.run()
    ui.is_in("Halted")
    ui.is_at_step(vm.steps)
    expect(ui.output.locator(".output")).to_have_text([vm.output.decode()])


def test_nothing_can_be_typed_before_a_text_is_shown(profile, address):
    page = profile.new_page()
    page.add_init_script(FIRST_EDITOR)
    page.goto(address)
    assert page.evaluate("firstEditor") == "false"


def test_files_are_kept_and_no_tab_overwrites_another(opened, profile, address):
    latin = "; M\xfcller Test\r\nHALT\r\n".encode("latin-1")
    first = opened("kept.vsa", latin)
    second = Workbench(profile.new_page(), address)
    second.open("kept.vsa")
    second.append("; second\n")
    first.append("; first\n")
    first.click("Save")
    first.has_saved("kept.vsa")
    second.click("Save")
    expect(second.page.locator("#question")).to_contain_text("has changed")
    second.click("Cancel")

    second.page.workers[0].evaluate(f"{REFUSE_WRITES}; 0")
    second.save_as("full.vsa")
    expect(second.toast).to_contain_text("full.vsa is not saved")
    expect(second.tab).to_have_class(EDITED)
    second.click("Open")
    with second.page.expect_download() as download:
        second.click("Download all")
    with zipfile.ZipFile(download.value.path()) as archive:
        assert archive.read("kept.vsa") == latin + b"; first\r\n"
        assert "full.vsa" not in archive.namelist()


def test_a_link_holds_source_input_and_step_and_overwrites_nothing(opened, profile, address):
    ui = opened("echo.vsa", ECHO)
    ui.run()
    ui.page.get_by_label("Input for the program").press_sequentially("7 8\n")
    expect(ui.output.locator(".output")).to_have_text(["7\n8\n"])
    ui.click("Step back")
    ui.is_at_step(5)
    ui.click("Share")
    link = ui.page.get_by_role("textbox", name="Link", exact=True).input_value()  # waits for the dialog
    assert link.startswith(f"{address}#v1=")
    assert {"text": ECHO, "input": "7 8\n", "step": 5}.items() <= shared_in(link).items()
    ui.page.keyboard.press("Escape")
    ui.append("; mine\n")
    ui.click("Save")
    ui.has_saved("echo.vsa")

    other = Workbench(profile.new_page(), link)
    other.is_at_step(5)
    expect(other.output.locator(".output")).to_have_text(["7\n8\n"])
    expect(other.source).not_to_contain_text("mine")
    other.open("echo.vsa")
    expect(other.source).to_contain_text("mine")


def test_a_bad_link_is_explained_and_names_no_python(opened, address):
    ui = opened("machine.py", "print('Traceback: it ran')\n")
    whole = fragment_of({"text": ECHO})
    for fragment, cause in {
        whole[:-9]: "damaged",
        "#v2=abc": "newer isakit",
        fragment_of({"text": " " * (2 << 20)}): "damaged",
        fragment_of({"text": "", "machine": "machine.py"}): "not a machine's name",
        fragment_of({"text": "", "step": -1}): "damaged",
        fragment_of({"text": "", "machine": "/files/machine.py:x"}): "not a machine's name",
        fragment_of([]): "damaged",
    }.items():
        ui.page.evaluate("fragment => (location.hash = fragment)", fragment)
        expect(ui.toast).to_contain_text(cause)
    ui.page.evaluate("f => (location.hash = f)", fragment_of({"text": "; isakit: /files/machine.py\nHALT\n"}))
    expect(ui.problems).to_contain_text("there is no machine")


def test_a_broken_worker_is_started_again(opened):
    ui = opened("again.vsa", "HALT\n")
    ui.is_in("Ready")
    with ui.page.expect_worker():
        ui.page.workers[0].evaluate("postMessage({ failure: 'out of memory' })")
    ui.run()
    ui.is_in("Halted")
    expect(ui.page.locator("#offline")).to_be_hidden()


def test_a_course_with_its_own_machine_works_offline_and_is_published_anew(profile, host, tmp_path):
    program, notes, spec = tmp_path / "reverse.lmc", tmp_path / "notes.lmc", tmp_path / "spec.toml"
    program.write_text("INP\nHLT\n")
    notes.write_text("// week one\nHLT\n")
    hidden = '[[case]]\nname = "secret"\nhidden = true\noutput = "1"\n'
    spec.write_text((EXAMPLES / "lmc/reverse.toml").read_text() + hidden)
    command = host.root / "lmc", program, notes, "-m", EXAMPLES / "lmc/lmc.py", "--spec", spec
    write_site(*command)
    host.sent.clear()

    ui = Workbench(page := profile.new_page(), f"{host.address}lmc/")
    ui.append("// mine\n")
    ui.is_in("Ready")
    assert 10e6 < sum(host.sent) < 20e6
    ui.click("Save")
    ui.has_saved("reverse.lmc")

    host.is_up = False
    try:
        page.reload()
        ui.click("Check")
        expect(page.locator("#score")).to_contain_text("1 of 2 cases pass")
        ui.click("Debug three numbers")
        ui.run()
        ui.is_in("Halted")  # It has the case's input.
    finally:
        host.is_up = True

    program.write_text("// theirs\nHLT\n")
    notes.write_text("// week two\nHLT\n")
    write_site(*command[:1], notes, program, *command[3:])
    host.sent.clear()
    other = Workbench(profile.new_page(), f"{host.address}lmc/")
    expect(other.source).to_contain_text("week two")
    wait_for(other.page, IS_UPDATE_KEPT, True)
    assert sum(host.sent) < 8e6  # Pyodide is not loaded again.
    new_version = other.page.evaluate("document.baseURI")

    host.is_up = False
    try:
        other.page.reload()
        assert other.page.evaluate("document.baseURI") == new_version
        other.is_in("Ready")
        other.open("reverse.lmc")
        expect(other.source).to_contain_text("mine")
    finally:
        host.is_up = True

    page.close(), other.page.close()
    wait_for(profile.pages[0], COURSE_VERSIONS, [new_version.split("/")[-2]])
