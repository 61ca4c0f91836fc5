"""What the page may ask of a program that is loaded."""

from collections.abc import Callable

from isakit.errors import refuse
from isakit.program import Program
from isakit.web.driver import Driver
from isakit.web.folder import Folder
from isakit.web.messages import Json, field
from isakit.web.view import View


class Loaded:
    """`say(kind, **details)` sends the page an answer."""

    def __init__(self, program: Program, folder: Folder, say: Callable[..., None]) -> None:
        self._folder, self._say = folder, say
        self.driver = Driver(program)
        self.view = View(self.driver, folder)

    def obey(self, command: str, message: Json) -> None:
        driver, debugger = self.driver, self.driver.debugger
        match command:
            case "run":
                driver.run()
            case "pause":
                driver.pause()
            case "hold":
                driver.hold(field(message, "isHeld", bool))
            case "step" | "back":
                driver.move(debugger.motions.step(backward=command == "back", by_line=driver.by_line))
            case "over":
                driver.move(debugger.motions.step_over(by_line=driver.by_line))
            case "reverse":
                driver.move(debugger.motions.resume(backward=True))
            case "go to":
                driver.move(debugger.motions.go_to(field(message, "step", int)))
                self._say("arrived")
            case "breakpoints":
                driver.set_breakpoints(self._places(field(message, "lines", dict)))
                self._say("breakpoints", lines=self.view.breakpoints(), serial=message.get("serial"))
            case "frame":
                driver.pause()
                debugger.select_frame(field(message, "frame", int))
            case "assign":
                driver.assign(field(message, "target", str), field(message, "value", str))
            case "show memory":
                address = field(message, "address", str).strip()
                self.view.show_memory(debugger.evaluate(address) if address else None)
            case "type":
                driver.type(field(message, "text", str))
            case "end input":
                debugger.end_input()
            case "key":
                driver.key(field(message, "character", int), field(message, "isDown", bool))
            case _:
                raise refuse(f"there is no command {command!r}")

    def _places(self, lines_by_file: Json) -> list[tuple[str, int]]:
        files = [name for name in lines_by_file if name in self.view.files]
        return [
            (str(self._folder.root / name), line)
            for name in files
            for line in field(lines_by_file, name, list)
        ]
