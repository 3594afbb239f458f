"""The statements that make a line infeasible, as the terminal and the page list them."""

from tdalbpc.plan import Conflict, Plan

MOST_LISTED = 8  # statements of tasks and precedences; more are summed up
MOST_NAMED = 10  # tasks in that summary


def shown(plan: Plan) -> tuple[list[Conflict], str]:
    """The statements to list, and a summary of the rest. Rules come first, as a plant can change those."""
    rules = [statement for statement in plan.conflict if not statement.tasks]
    others = [statement for statement in plan.conflict if statement.tasks]
    if len(others) <= MOST_LISTED:
        return rules + others, ""
    ids = list(dict.fromkeys(task for statement in others for task in statement.tasks))
    named = ids if len(ids) <= MOST_NAMED else [*ids[: MOST_NAMED - 1], "...", ids[-1]]
    return rules, (
        f"and the times and precedences of {len(ids)} tasks: {', '.join(named)}. "
        f"The plan file (`--json`) lists all {len(plan.conflict)} statements."
    )


def place(statement: Conflict) -> str:
    return f"{statement.file}:{statement.line}" if statement.line else statement.file or ""
