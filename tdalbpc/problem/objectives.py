"""The objectives: how each is measured, and how it is held while a later one is minimised."""

from dataclasses import replace

from tdalbpc.problem.balance import Balance
from tdalbpc.problem.definition import Objective, Problem
from tdalbpc.problem.fitting import Usage


class _Stations(Objective):
    """Needs a cycle, and one worker at each station."""

    name, meaning, is_head_count = "stations", "the number of stations", True

    def measure(self, problem: Problem, balance: Balance) -> int:
        return len(balance.stations)

    def hold(self, problem: Problem, value: int) -> Problem:
        return replace(problem, stations=value)


class _Workers(Objective):
    """Needs a cycle. An empty station counts one worker."""

    name, meaning, is_head_count = "workers", "the number of workers", True

    def measure(self, problem: Problem, balance: Balance) -> int:
        return balance.workers

    def hold(self, problem: Problem, value: int) -> Problem:
        return replace(problem, workers=min(value, len(problem.operators) or value))


class _Cycle(Objective):
    """Needs a limit on stations or workers. It is at least one tick."""

    name, meaning, in_ticks, seeks_cycle = "cycle", "the cycle time", True, True

    def measure(self, problem: Problem, balance: Balance) -> int:
        cycles = (
            -(-Usage(problem, steps).ticks_at(kind) // kind.workers) for steps, kind in balance.stations
        )
        return max(1, *cycles)

    def hold(self, problem: Problem, value: int) -> Problem:
        return replace(problem, cycle=value)


class _Penalty(Objective):
    """Like every cost, it needs both a cycle and a limit on stations or workers."""

    name, meaning, is_cost, in_ticks = "penalty", "the total penalty", True, True

    def measure(self, problem: Problem, balance: Balance) -> int:
        return balance.penalty

    def hold(self, problem: Problem, value: int) -> Problem:
        return replace(problem, max_penalty=value)


class _Moves(Objective):
    name, meaning, is_cost = "moves", "the number of tasks that move", True

    def measure(self, problem: Problem, balance: Balance) -> int:
        return problem.moves(balance)

    def hold(self, problem: Problem, value: int) -> Problem:
        return replace(problem, max_moves=value)


class _NewStations(Objective):
    """Only the built-in search minimises it."""

    name, meaning, is_cost = "new", "the number of new stations", True

    def measure(self, problem: Problem, balance: Balance) -> int:
        return problem.new_stations(balance)

    def hold(self, problem: Problem, value: int) -> Problem:
        return replace(problem, max_new=value) if problem.floor.declared else problem


class _Spread(Objective):
    """Only the built-in search minimises it."""

    name, meaning, is_cost = "spread", "the stations from each item's first piece to its last, summed", True

    def measure(self, problem: Problem, balance: Balance) -> int:
        stations = ([p.station for p in pieces] for pieces in balance.by_item(len(problem.items)))
        return sum(max(numbers) - min(numbers) for numbers in stations)

    def hold(self, problem: Problem, value: int) -> Problem:
        """No limit holds the sum. `solving.finish` holds each item's own spread instead."""
        return problem


class _Evenness(Objective):
    """Each worker whom the limit allows and the balance does not use counts as an empty station."""

    name, meaning, is_cost, counts_idle_time = "evenness", "the sum of the squared idle times", True, True

    def measure(self, problem: Problem, balance: Balance) -> int:
        assert problem.cycle and problem.most_workers
        unused = (problem.most_workers - balance.workers) * problem.time.room(problem.cycle) ** 2
        return unused + sum(time**2 for time in problem.idle(balance, problem.cycle))

    def hold(self, problem: Problem, value: int) -> Problem:
        """Evenness comes last of all, and even tidying the plan outranks it."""
        return problem


STATIONS, WORKERS, CYCLE = _Stations(), _Workers(), _Cycle()
PENALTY, MOVES, SPREAD, EVENNESS = _Penalty(), _Moves(), _Spread(), _Evenness()
NEW_STATIONS = _NewStations()


def counts_moves(problem: Problem) -> bool:
    return problem.objective == MOVES or problem.max_moves is not None
