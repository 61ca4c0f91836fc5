"""What a baseline is generated for, beside a machine and the sizes of its memories."""

from isakit.engines.session import Session
from isakit.state.runtime import CALL_CHAIN


class Variant:
    """All its attributes go into the baseline's key."""

    def __init__(self, session: Session) -> None:
        world, probes, layout = session.world, session.probes, session.state.layout
        self.reporting = bool(world.on_report)
        self.realtime = world.realtime
        self.shows_frames = world.realtime or bool(world.on_frame)
        self.marks_pages = session.keeps_history
        # A debugger sets and clears breakpoints all the time, and one baseline serves it for both.
        self.has_breakpoints = bool(probes.breakpoints) or CALL_CHAIN in layout.sizes
        self.is_watched = bool(probes.written or probes.changed)
        self.attached = [(device, sorted(numbers)) for device, numbers in sorted(world.handlers.items())]
