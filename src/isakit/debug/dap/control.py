"""Requests that move the run, or say where it stops."""

from collections.abc import Callable

from isakit.debug.dap.inspection import expression_for, in_its_frame
from isakit.debug.dap.session import Handler, Session
from isakit.debug.messages import Arguments, Json
from isakit.debug.points import Breakpoint
from isakit.debug.travel import ARRIVED
from isakit.errors import Error, cause_of


def configuration_done(session: Session, arguments: Arguments) -> None:
    debugger = session.debugger
    if session.stops_on_entry:
        debugger.go_to_source()
        session.stopped("entry", ARRIVED)
    else:
        session.move(debugger.motions.begin())


def resume(session: Session, arguments: Arguments) -> Json:
    session.was_stepping_in = False
    session.move(session.debugger.motions.resume(), may_exit=True)
    return {"allThreadsContinued": True}


def reverse_continue(session: Session, arguments: Arguments) -> None:
    session.move(session.debugger.motions.resume(backward=True))


def step(session: Session, arguments: Arguments, *, into: bool, backward: bool = False) -> None:
    motions, by_line = session.debugger.motions, arguments.get("granularity", str) != "instruction"
    session.was_stepping_in = into
    session.move((motions.step if into else motions.step_over)(backward=backward, by_line=by_line))


def step_back(session: Session, arguments: Arguments) -> None:
    """The protocol has one way back for two ways forward, so it undoes the kind that was used last."""
    step(session, arguments, into=session.was_stepping_in, backward=True)


def step_out(session: Session, arguments: Arguments) -> None:
    motions = session.debugger.motions
    session.was_stepping_in = False
    session.move(motions.step_out() if session.debugger.vm.inspector.depth else motions.resume())


def pause(session: Session, arguments: Arguments) -> None:
    if session.is_running:
        session.debugger.interrupt()


def replace_points(
    session: Session, group: str, arguments: Arguments, target_of: Callable[[Arguments], str]
) -> Json:
    """A point that is asked for again keeps its number."""
    debugger, wanted = session.debugger, arguments.each("breakpoints") if session.may_stop else []
    add = debugger.watch if group == "data" else debugger.break_at
    existing, answers = list(debugger.points), list[Json]()
    old = {key: point for key, point in session.groups.get(group, {}).items() if point in existing}
    new = session.groups[group] = {}
    for each in wanted:
        try:
            key = target_of(each), each.get("condition", str)
            point = new[key] = new.get(key) or old.get(key) or add(*key)
        except Error as error:
            answers.append({"verified": False, "reason": "failed", "message": cause_of(error)})
            continue
        answers.append({"id": point.number, "verified": True})
        if isinstance(point, Breakpoint):
            line = debugger.code.lines.get(point.positions[0])
            answers[-1] |= {"instructionReference": hex(point.positions[0])} | (
                session.place(line) if line else {}
            )
    for point in old.values():
        if point not in new.values():
            debugger.delete(point)
    return {"breakpoints": answers}


def set_breakpoints(session: Session, arguments: Arguments) -> Json:
    source = Arguments(arguments.need("source", dict))
    path, first_line = (
        session.client.path_of(source.get("path", str) or source.need("name", str)),
        session.client.first_line,
    )
    return replace_points(
        session,
        f"file {path}",
        arguments,
        lambda each: f"{path}:{max(each.need('line', int) + 1 - first_line, 0)}",
    )


def set_function_breakpoints(session: Session, arguments: Arguments) -> Json:
    return replace_points(session, "functions", arguments, lambda each: each.need("name", str))


def set_instruction_breakpoints(session: Session, arguments: Arguments) -> Json:
    def target_of(each: Arguments) -> str:
        position = session.position_at(each.need("instructionReference", str), each.get("offset", int, 0))
        return f"*{session.debugger.code.address_text(position)}"

    return replace_points(session, "instructions", arguments, target_of)


def set_data_breakpoints(session: Session, arguments: Arguments) -> Json:
    return replace_points(session, "data", arguments, lambda each: each.need("dataId", str))


def data_breakpoint_info(session: Session, arguments: Arguments) -> Json:
    debugger, name = session.debugger, arguments.need("name", str)
    target = expression_for(session, arguments.get("variablesReference", int), name)
    if arguments.get("asAddress", bool):
        cells = -(-arguments.get("bytes", int, 1) * 8 // debugger.program.description.memory.bits)
        target = f"cell[{name}]@{cells}"
    try:
        watched = debugger.points.watchpoint(target).cells
    except Error as error:
        return {"dataId": None, "description": cause_of(error)}
    if watched and target in debugger.scope().variables:
        target = f"[{watched.start}]"  # The editor names it again later, when the variable may be another.
    return {"dataId": target, "description": name, "accessTypes": ["write"], "canPersist": False}


def set_exception_breakpoints(session: Session, arguments: Arguments) -> None:
    session.stops_at_halt = session.may_stop and "halt" in arguments.get("filters", list, [])


REQUESTS: dict[str, Handler] = {
    "configurationDone": configuration_done,
    "continue": resume,
    "reverseContinue": reverse_continue,
    "next": lambda session, arguments: step(session, arguments, into=False),
    "stepIn": lambda session, arguments: step(session, arguments, into=True),
    "stepOut": step_out,
    "stepBack": step_back,
    "pause": pause,
    "setBreakpoints": set_breakpoints,
    "setFunctionBreakpoints": set_function_breakpoints,
    "setInstructionBreakpoints": set_instruction_breakpoints,
    "setDataBreakpoints": set_data_breakpoints,
    "dataBreakpointInfo": in_its_frame(data_breakpoint_info),
    "setExceptionBreakpoints": set_exception_breakpoints,
}
