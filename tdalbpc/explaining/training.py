"""Finds the lessons that would give a line with operators a plan, or a better one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain
from math import inf

from tdalbpc.explaining.conflict import seek_any_plan
from tdalbpc.explaining.lessons import Lesson, Work, possible_lessons, tasks_of, taught, with_lessons
from tdalbpc.explaining.trials import Aided, Trials
from tdalbpc.explaining.unable import unable_tasks
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.goals import first_valid
from tdalbpc.lowering.lift import lift
from tdalbpc.plan import Plan
from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import Usage, staffed
from tdalbpc.problem.job import Ledger
from tdalbpc.problem.objectives import CYCLE
from tdalbpc.runner import Runner

MOST_SUGGESTED = 3
# Shares of the time that is left: with everyone trained, for single lessons before sets of them are tried,
# and for one short solve in the first round. Each further round gives a solve `LONGER` times as long.
EVERYONE_SHARE, SINGLES_SHARE, SOLVE_SHARE, LONGER = 0.05, 0.45, 0.015, 3
# For a line with no plan: the share for it as it is, and that of each solve at the line's own cycle time.
UNTRAINED_SHARE, DIRECT_SHARE = 0.15, 0.3
TRIES_IN_A_ROW = 3  # operators who are tried alone on some work, before the next work has its turn

Trained = Aided[Lesson]


@dataclass(eq=False)
class _Course:
    """Lessons in one work, of which it is still open how much each would gain alone."""

    lessons: list[Lesson]
    bound: float = 0  # none of them gives a lower value
    hope: float = 0  # the value that was reached with all of them; 0 until they are tried


class TrainingSearch(Trials[Lesson]):
    """The line counts in the decimals that a percentage pace needs. `before` may have no stations."""

    def __init__(self, line: Line, pace: Decimal, before: Plan, runner: Runner, deadline: float) -> None:
        super().__init__(line, runner, deadline, None)
        self.pace, self.before, self.lessons = pace, before, possible_lessons(line, pace)
        self.everything = list(chain.from_iterable(self.lessons.values()))
        if start := first_valid(line, problem := lower(line), before):
            self.most = problem.value(start.balance) - 1
        self.everyone: Trained | None = None  # the best plan found with every lesson on offer
        self.bound: float = 0  # no training gives a lower value
        self.too_slow: Balance | None = None  # of the line as it is, at a longer cycle time than its own
        self.singles: dict[Lesson, Trained] = {}
        self.courses = self._courses()

    def run(self) -> list[Trained]:
        """The best single lessons or, if none helps, one small set."""
        if self.line.cycle and not self.before.plan and not unable_tasks(self.line):
            self._solve([], UNTRAINED_SHARE * self._seconds_left())
        self.everyone, self.bound = self._solve(self.everything, EVERYONE_SHARE * self._seconds_left())
        if self.is_hopeless:
            return []
        seconds = SOLVE_SHARE * self._seconds_left()
        pause = self.runner.now() + SINGLES_SHARE * self._seconds_left()
        self._seek_singles(seconds, pause)
        several = None if self._best_singles() else self._fewest()
        self._seek_singles(LONGER * seconds, self.deadline)
        return self._best_singles() or ([several] if several and self._gains(several.value) else [])

    @property
    def is_hopeless(self) -> bool:
        """It is proved that no training helps."""
        return not self._gains(self.bound)

    @property
    def is_complete(self) -> bool:
        """It is proved that no single lesson gains more than the last of those found, or gains at all."""
        return not self._open_courses()

    def line_with(self, additions: Iterable[Lesson]) -> Line:
        return with_lessons(self.line, additions, self.pace)

    def _gains(self, value: float) -> bool:
        return value < inf if self.most is None else value <= self.most

    def _best_singles(self) -> list[Trained]:
        """Among equals, different work comes before another operator for the same."""
        found = [each for each in self.singles.values() if self._gains(each.value)]
        found.sort(key=lambda each: each.value)
        works = [each.additions[0].work for each in found]
        order = sorted(range(len(found)), key=lambda at: (found[at].value, works[:at].count(works[at])))
        return [found[at] for at in order[:MOST_SUGGESTED]]

    def _would_rank(self, value: float) -> bool:
        best = self._best_singles()
        return self._gains(value) and (len(best) < MOST_SUGGESTED or value < best[-1].value)

    def _open_courses(self) -> list[_Course]:
        return [
            each for each in self.courses if each.lessons and self._would_rank(max(each.bound, self.bound))
        ]

    def _courses(self) -> list[_Course]:
        """Work for which hands are scarcest comes first. One operator stands for all who are alike."""
        line = self.line
        alike = {
            replace(each, id="", description=""): at for at, each in reversed([*enumerate(line.operators)])
        }
        firsts, unable = set(alike.values()), set(unable_tasks(line))

        def demand(task: int) -> float:
            times = (line.time_by(at, task, line.tasks[task].time) for at in range(len(line.operators)))
            return 1 / (sum(1 / time for time in times if time) or inf)

        works: list[Work] = [work for work in self.lessons if unable.issubset(tasks_of(line, work))]
        works.sort(key=lambda work: -sum(map(demand, tasks_of(line, work))))
        return [_Course([each for each in self.lessons[work] if each.operator in firsts]) for work in works]

    def _seek_singles(self, seconds: float, until: float) -> None:
        """Goes round the open courses, the most promising first, and longer each time round."""
        while self._seconds_left() and (courses := self._open_courses()):
            for course in sorted(courses, key=lambda course: course.hope):
                if self.runner.now() >= until or not self._seconds_left():
                    return
                if self._would_rank(course.bound):
                    self._try_course(course, seconds)
            if not any(self._would_rank(each.hope) for each in self._open_courses() if each.lessons[1:]):
                seconds *= LONGER

    def _try_course(self, course: _Course, seconds: float) -> None:
        """Everyone learns the work. Those whom the plan then needs leave the course, and are tried alone."""
        found, bound = self._solve(course.lessons, seconds)
        course.bound, course.hope = max(course.bound, bound), found.value if found else inf
        if found and course.lessons[1:] and self._would_rank(max(course.bound, found.value - 1)):
            for lesson in sorted(found.additions, key=self._paces_before)[:TRIES_IN_A_ROW]:
                course.lessons.remove(lesson)
                self.courses.append(alone := _Course([lesson], course.bound, found.value))
                if found.additions[1:]:
                    self._try_course(alone, seconds)
                elif found.value == course.bound:
                    alone.lessons.clear()
        elif found and found.value == course.bound and not course.lessons[1:]:
            course.lessons.clear()

    def _paces_before(self, lesson: Lesson) -> tuple[Decimal, Decimal]:
        """At the work, and at the operator's best work. The lower they are, the more a lesson adds."""
        operator, tasks = self.line.operators[lesson.operator], self.line.tasks
        paces = [operator.pace_at(number, task) or Decimal(0) for number, task in enumerate(tasks)]
        return max(paces[task] for task in tasks_of(self.line, lesson.work)), max(paces)

    def _solve(self, offered: list[Lesson], seconds: float) -> tuple[Trained | None, float]:
        """A plan that gains something, if one is found, and a bound on the value."""
        problem = lower(line := self.line_with(offered))
        known = [self.singles[each] for each in offered if each in self.singles]
        hints = [each.plan for each in sorted(known, key=lambda each: each.value) if self._gains(each.value)]
        seconds = min(seconds, self._seconds_left())
        end, start = self.runner.now() + seconds, first_valid(line, problem, *hints, self.before)
        ledger = Ledger(problem) if start or not line.cycle else self._first_plan(line, problem, seconds)
        if start:
            ledger.offer(*start)
        if not ledger.settled and (ledger.balance or not line.cycle):
            self.runner.resume(ledger, end, prefer_undivided=False)
        gains = ledger.value is not None and self._gains(ledger.value)
        found = self._needs(offered, line, ledger) if gains else None
        return found if found and found.additions else None, inf if ledger.infeasible else ledger.bound

    def _seek(self, line: Line, share: float) -> Ledger | None:
        if self.most is not None or not line.cycle:
            return super()._seek(line, share)
        ledger = self._first_plan(line, lower(line), share * self._seconds_left())
        return ledger if ledger.balance else None

    def _first_plan(self, line: Line, problem: Problem, seconds: float) -> Ledger:
        """At a tight cycle time, shortening a slower plan often gets there sooner than a direct search."""
        end, is_untrained = self.runner.now() + seconds, line.operators == self.line.operators
        ledger = seek_any_plan(self.runner, problem, DIRECT_SHARE * seconds)
        if ledger.balance or (ledger.infeasible and not is_untrained):
            return ledger
        free = replace(problem, objective=CYCLE, cycle=None)
        found = seek_any_plan(self.runner, free, end - self.runner.now(), problem.cycle or 0, self.too_slow)
        if is_untrained:
            self.too_slow = found.balance
        if found.balance and not balance_violations(problem, balance := staffed(problem, found.balance)):
            ledger.offer(balance, "search")
        return ledger

    def _fewest(self) -> Trained | None:
        """It gives up whole kinds of work and then single lessons, and last looks for a pair."""
        best = self.everyone if self.everyone and self._gains(self.everyone.value) else None
        if not (best := best or self._try(self.everything)):
            return None
        best = self.narrowed(best, list(self.lessons.values())[::-1])
        best = self.narrowed(best, [[each] for each in best.additions])
        if len(best.additions) > 2 and not self._needs_more_than_a_pair():
            return self._pair([], self.everything, best) or best
        return best if best.additions else None

    def _needs_more_than_a_pair(self) -> bool:
        unable = set(unable_tasks(self.line))
        covered = [unable.intersection(tasks_of(self.line, work)) for work in self.lessons]
        return len(unable) > 2 * max(map(len, covered))

    def _pair(self, chosen: list[Lesson], offered: list[Lesson], found: Trained | None) -> Trained | None:
        """Each lesson that a plan needs is in turn taken as one of the pair, and then no longer offered."""
        while found and len(found.additions) > 2:
            for lesson in (each for each in found.additions if each not in chosen):
                offered = [each for each in offered if each != lesson]
                both = [*chosen, lesson]
                further = [] if chosen else offered
                if pair := self._pair(both, further, self._try([*both, *further])):
                    return pair
            found = self._try([*chosen, *offered])
        return found

    def _needs(self, offered: list[Lesson], line: Line, ledger: Ledger) -> Trained:
        """Each operator gets no lesson if they keep up without, or else one, or else all for their tasks.

        A plan that needs one lesson, or none, is kept, whatever it was found for.
        """
        problem, balance = ledger.problem, ledger.best.balance
        value, places = problem.value(balance), []
        for steps, kind in balance.stations:
            tasks = [task for step in steps for task in problem.items[step.item].tasks]
            works = dict.fromkeys([*tasks, *(each for task in tasks for each in line.tasks[task].attributes)])
            for operator in kind.operators:
                own = [each for each in offered if each.operator == operator and each.work in works]
                choices = [[], *([each] for each in own), own][: len(own) + 1 + bool(own[1:])]
                places += [(operator, choice, steps, kind) for choice in choices if own]
        people = (
            taught(self.line.operators[at], (e.work for e in choice), self.pace) for at, choice, *_ in places
        )
        variants = lower(replace(line, operators=(*people, *line.operators[:1])))
        cycle = (problem.cycle or 0) if line.cycle else value
        needed: dict[int, list[Lesson]] = {}
        for number, (operator, choice, steps, kind) in enumerate(places):
            usage = Usage(variants, steps)
            if usage.suits(number) and usage.ticks_by(number) <= cycle * kind.workers:
                needed.setdefault(operator, choice)
        found = Aided(tuple(chain.from_iterable(needed.values())), lift(line, problem, balance), value)
        self._keep(found)
        return found

    def _keep(self, found: Trained) -> None:
        if not found.additions and self._gains(found.value):  # the first solve had fallen short
            self.before, self.most = found.plan, found.value - 1
        elif len(found.additions) == 1:
            [lesson] = found.additions
            self.singles[lesson] = min(self.singles.get(lesson, found), found, key=lambda each: each.value)
