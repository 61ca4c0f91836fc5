"""The workbench's page, in the words of someone who uses it."""

import re

from playwright.sync_api import expect

EDITED = re.compile("edited")


class Workbench:
    def __init__(self, page, address):
        self.page = page
        self.source = page.get_by_role("textbox", name="Source code")
        self.status = page.locator("#status")
        self.output = page.locator("#output")
        self.current_line = page.locator(".current-line")
        self.problems = page.locator("#problems")
        self.tab = page.locator("#files [aria-pressed=true]")
        self.toast = page.locator("#toast")
        self.visit(address)

    def visit(self, address):
        self.page.goto(address)
        expect(self.page.locator("#machine option").first).to_be_attached()

    def tidy(self):
        """Stop the program, and put the controls back as they are on a first visit."""
        self.page.evaluate(
            """() => {
                document.querySelector("dialog[open]")?.close();
                const usual = { speed: 99, unit: "bytes", address: "", "reference-filter": "" };
                for (const [id, value] of Object.entries(usual)) {
                    const control = Object.assign(document.getElementById(id), { value });
                    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type));
                }
                const buttons = "#hex:checked, #by-instruction:checked, #show-state, #new";
                for (const button of document.querySelectorAll(buttons)) button.click();
            }"""
        )

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def open(self, name, menu="Open"):
        self.click(menu)
        self.page.get_by_label("Find a file").fill(name)
        self.page.keyboard.press("Enter")
        expect(self.tab).to_contain_text(name.split("/")[-1])

    def upload(self, name, content):
        data = content if isinstance(content, bytes) else content.encode()
        self.page.set_input_files("#upload-input", {"name": name, "mimeType": "text/plain", "buffer": data})
        expect(self.tab).to_contain_text(name)

    def show(self, name):
        self.page.locator("#files").get_by_text(name, exact=True).click()

    def save_as(self, name):
        self.click("Save as")
        self.page.get_by_label("File name").fill(name)
        self.page.keyboard.press("Enter")

    def has_saved(self, name):
        expect(self.toast).to_have_text(f"Saved {name}")
        expect(self.tab).not_to_have_class(EDITED)

    def comes_back(self):
        """As from another program."""
        self.page.evaluate("dispatchEvent(new Event('focus'))")

    def run(self):
        self.is_in("Ready")
        self.click("Run")

    def is_in(self, state):
        expect(self.status).to_have_text(state)

    def append(self, text):
        self.source.press("Control+End")
        self.page.keyboard.insert_text(text)

    def toggle_breakpoint(self, line):
        self.page.locator(".cm-lineNumbers").get_by_text(str(line), exact=True).locator(
            "visible=true"
        ).click()

    def value(self, name):
        return self.page.get_by_label(name, exact=True)

    def assign(self, name, text):
        self.value(name).fill(text)
        self.value(name).press("Enter")

    @property
    def steps(self):
        return int(self.page.input_value("#timeline"))

    def is_at_step(self, step):
        expect(self.page.locator("#steps")).to_have_text(f"step {step:,}")

    def moves_on_from(self, step):
        self.page.wait_for_function("step => document.getElementById('timeline').value > step", arg=step)

    def shows_pixel(self, x, y, colour):
        self.page.wait_for_function(
            """([x, y, colour]) => {
                const { data } = document.getElementById("screen").getContext("2d").getImageData(x, y, 1, 1);
                return String(data.slice(0, 3)) === String(colour);
            }""",
            arg=[x, y, list(colour)],
        )
