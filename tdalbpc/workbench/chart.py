"""The report's Yamazumi as one strip that fills its pane, and scrolls sideways if the line is long."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from tdalbpc.reports import legend, u_shape, yamazumi
from tdalbpc.reports.colouring import Colouring
from tdalbpc.reports.drawing import text_width
from tdalbpc.reports.page import report_environment
from tdalbpc.reports.view import PlanView
from tdalbpc.reports.yamazumi import FONT, GAP, LEFT, NARROW_STACK, OVERVIEW_GAP, Frame

UNDESCRIBED_STACK = 40  # holds an id and a time
RIGHT = 6  # behind the last station, for its models' bars
SMALLEST_SCALE = 0.75  # to which the chart shrinks, its text too, before it scrolls
LOWEST, TALLEST, WIDEST_PITCH = 130, 640, 440  # of the stacks
U_PEEK = 50  # so much of a U from above is in view, to show that it is there
SMALLEST_PANE, LARGEST_PANE = 100, 20_000


class Pane(NamedTuple):
    """In pixels."""

    width: int = 1300
    height: int = 320

    @classmethod
    def of(cls, width: int, height: int) -> "Pane":
        return cls(*(min(max(size, SMALLEST_PANE), LARGEST_PANE) for size in (width, height)))


@dataclass(frozen=True)
class _WideFrame(Frame):
    station_width: float

    @property
    def pitch(self) -> float:
        return self.station_width


class Charts(NamedTuple):
    """As markup."""

    key: str
    charts: list[str]


def charts(views: Sequence[PlanView], pane: Pane, colour_by: str = "", from_above: bool = True) -> Charts:
    """On one scale, each for a pane of this size. With `from_above`, a U is drawn below its chart too."""
    colours = Colouring(colour_by, views[-1].steps) if colour_by else None
    # The page lists the violations by station, so their numbers need no row under the stacks.
    plain = [replace(view, violations=()) for view in views]
    has_u = from_above and views[0].is_u
    frame, scale = _frame(plain, pane._replace(height=pane.height - U_PEEK * has_u))
    macros = report_environment().get_template("workbench.j2").module
    drawn = []
    for view, laid_out in zip(views, plain, strict=True):
        [strip] = yamazumi.chart(laid_out, frame)
        if view.models:  # a station's ground takes in its models' bars
            strip = replace(strip, frame=replace(frame, gap=OVERVIEW_GAP))
        rows = u_shape.u_rows(laid_out) if has_u else []
        drawn.append(str(macros.chart(view, strip, rows, colours, scale, RIGHT)))  # type: ignore[attr-defined]
    return Charts(str(macros.key(_in_one_row(legend.legend(views, colours)))), drawn)  # type: ignore[attr-defined]


def style() -> str:
    return report_environment().get_template("drawings.css").render()


def _frame(views: Sequence[PlanView], pane: Pane) -> tuple[Frame, float]:
    """Also the scale at which to show it."""
    frames, stations = list(map(yamazumi.full_frame, views)), max(len(view.stations) for view in views)
    bars = max(frame.models_width for frame in frames)
    beside = bars and max(bars - (GAP - OVERVIEW_GAP), 1)  # the bars stand mostly in the gap
    is_described = any(step.title for view in views for step in view.steps)
    narrowest = (NARROW_STACK - 3 if is_described else UNDESCRIBED_STACK) + GAP + beside
    scale = min(pane.width / (LEFT + RIGHT + stations * narrowest), 1)
    pitch = min((pane.width / scale - LEFT - RIGHT) / stations, WIDEST_PITCH)
    if scale < SMALLEST_SCALE:
        scale, pitch = 1, narrowest + (yamazumi.DESCRIBED_STACK - NARROW_STACK)
    flat = _WideFrame(max(frame.highest for frame in frames), 1, stations, GAP, beside, pitch)
    margins = max(yamazumi.chart(view, flat)[0].height for view in views)
    return replace(flat, height=min(max(pane.height / scale - margins, LOWEST), TALLEST)), scale


def _in_one_row(key: legend.Legend) -> tuple[legend.Legend, float]:
    """And its width."""
    keys, left = [], 0.0
    for each in key.keys:
        keys.append(each._replace(left=left, top=0))
        left += legend.SAMPLE + text_width(each.text, FONT - 1) + legend.SPACE
    return legend.Legend(keys, legend.ROW + 4), left
