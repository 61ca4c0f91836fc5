"""What a baseline is generated for, beside a machine and the sizes of its memories."""

from typing import NamedTuple

from isakit.engines.session import Session
from isakit.state.runtime import CALL_CHAIN


class Variant(NamedTuple):
    reporting: bool
    realtime: bool
    shows_frames: bool
    marks_pages: bool
    has_breakpoints: bool
    is_watched: bool
    attached: tuple[tuple[str, tuple[int, ...]], ...]


def variant_for(session: Session) -> Variant:
    world, probes, layout = session.world, session.probes, session.state.layout
    return Variant(
        reporting=bool(world.on_report),
        realtime=world.realtime,
        shows_frames=world.realtime or bool(world.on_frame),
        marks_pages=session.keeps_history,
        # A debugger sets and clears breakpoints all the time, and one baseline serves it for both.
        has_breakpoints=bool(probes.breakpoints) or CALL_CHAIN in layout.sizes,
        is_watched=bool(probes.written or probes.changed),
        attached=tuple(
            (device, tuple(sorted(numbers))) for device, numbers in sorted(world.handlers.items())
        ),
    )
