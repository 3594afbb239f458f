"""A draft as tables to edit. Each change of a cell becomes a change to the spec's text, or to the plan."""

from tdalbpc.errors import InputError
from tdalbpc.workbench.draft import Draft
from tdalbpc.workbench.grids.base import Grid
from tdalbpc.workbench.grids.models import ModelGrid
from tdalbpc.workbench.grids.operators import OperatorGrid, SkillGrid
from tdalbpc.workbench.grids.stations import StationGrid
from tdalbpc.workbench.grids.tasks import TaskGrid

_GRIDS: dict[str, type[Grid]] = {
    "tasks": TaskGrid,
    "stations": StationGrid,
    "models": ModelGrid,
    "operators": OperatorGrid,
    "skills": SkillGrid,
}


def grid_of(draft: Draft, name: str) -> Grid:
    if name not in _GRIDS:
        raise InputError(f"there is no grid of {name}")
    return _GRIDS[name](draft)
