"""What the page may ask of a program that is loaded."""

from collections.abc import Callable
from contextlib import suppress

from isakit.debug.messages import Arguments, Json
from isakit.errors import Error, printable, refuse
from isakit.web.assistant import digest_of
from isakit.web.driver import Driver
from isakit.web.view import View
from isakit.web.workspace import Workspace


class Loaded:
    """`say(kind, **details)` sends the page an answer."""

    def __init__(self, workspace: Workspace, request: Arguments, say: Callable[..., None]) -> None:
        self._folder, self._say = workspace.place(request), say
        case = request.get("case", str)
        program = workspace.assemble(request, for_cases=bool(case))
        set_up = workspace.cases.vm_maker(program, request.need("name", str), case) if case else None
        self.driver = Driver(program, set_up)
        self.view = View(self.driver, self._folder)
        self.view.window.show_words(request.get("byWords", bool, False))
        for target in request.get("watches", list, []):
            with suppress(Error):  # It was set on an earlier text, or in a call that is not open now.
                self.driver.watch(str(target), True)

    def describe(self) -> Json:
        program = self.driver.vm.program
        return {
            "machine": program.machine,
            "files": self.view.files,
            "draws": bool(self.driver.display),
            "digest": digest_of(program),
        }

    def obey(self, command: str, message: Arguments) -> None:
        driver, debugger = self.driver, self.driver.debugger
        by_line = driver.by_line and not message.get("byInstruction", bool)
        match command:
            case "run":
                driver.run()
            case "pause":
                driver.pause()
            case "hold":
                driver.hold(message.need("isHeld", bool))
            case "step" | "back":
                driver.move(debugger.motions.step(backward=command == "back", by_line=by_line))
            case "over":
                driver.move(debugger.motions.step_over(by_line=by_line))
            case "reverse":
                driver.move(debugger.motions.resume(backward=True))
            case "go to":
                driver.move(debugger.motions.go_to(message.need("step", int)))
                self._say("arrived")
            case "breakpoints":
                driver.set_breakpoints(self._places(message.need("lines", dict)))
                self._say("breakpoints", lines=self.view.breakpoints(), serial=message.get("serial", int))
            case "frame":
                driver.pause()
                debugger.select_frame(message.need("frame", int))
            case "assign":
                driver.assign(message.need("target", str), message.need("value", str))
            case "show memory":
                address = message.need("address", str).strip()
                self.view.window.move_to(debugger.evaluate(address) if address else None)
            case "turn memory":
                self.view.window.turn(message.need("isForward", bool))
            case "show words":
                self.view.window.show_words(message.need("byWords", bool))
            case "watch":
                driver.watch(message.need("target", str), message.need("isWanted", bool))
            case "who wrote":
                target = message.need("target", str)
                answer = f"No step before this one has changed {printable(target)}."
                driver.back_to_write(target, lambda: self._say("refused", message=answer))
            case "type":
                driver.type(message.need("text", str))
            case "discard input":
                self._say("discarded", text=driver.discard_input())
            case "end input":
                debugger.end_input()
            case "key":
                driver.key(message.need("character", int), message.need("isDown", bool))
            case _:
                raise refuse(f"there is no command {command!r}")

    def _places(self, lines_by_file: Json) -> list[tuple[str, int]]:
        files = [name for name in lines_by_file if name in self.view.files]
        return [
            (str(self._folder.root / name), line)
            for name in files
            for line in Arguments(lines_by_file).need(name, list)
        ]
