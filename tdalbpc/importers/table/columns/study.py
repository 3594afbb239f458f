"""Engineers compute a task's time from several columns. This finds the likely ways, by header and by sum."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, permutations, product
from typing import NamedTuple

from tdalbpc.importers.table.columns import factors
from tdalbpc.importers.table.columns.plausible import is_flags, is_numbering
from tdalbpc.importers.table.columns.series import Series, combined, holds_numbers, series_of
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.words import is_label, is_none, is_statistic, is_unit, is_word, plain, words

_MOST_UNKNOWN = 8  # columns with unknown headers, among which each pair is tried as factors
_MOST_CHOICES = 4  # for which factors are offered
_MARKUPS = (1.02, 1.5)  # the likely ratios of a standard time to the observed one
_NEAR = (0.5, 2)  # the ratios between two figures for the same work
_ROMAN = {
    word: str(n) for n, word in enumerate(("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"), 1)
}


class _Combination(NamedTuple):
    """`is_sure` says that no one of the members is a task's time."""

    result: Series
    members: Sequence[Series]
    is_sure: bool = False


class Study:
    """The columns of numbers in a table, apart from those that already have a role."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._all = {c.index: series_of(c, table.sheet.delimiter) for c in table.columns}
        numbers = [
            self._all[column.index]
            for column in table.columns
            if column.role not in ("id", "predecessors", "successors", "outline", "penalties")
            and holds_numbers(column)
            and not (table.begins_with(column) and is_numbering(column, table))
        ]
        self._times = [s for s in numbers if not factors.kind_of(s.label) and (s.unit or not _is_flags(s))]
        # `Jumlah` is a quantity, and also the sum of the readings.
        sums = [combined("SUM", each.members) for each in self._readings()]
        self._factors = factors.find_factors(
            table, [s for s in numbers if not any(s.shows(t.values) for t in sums)]
        )

    def choices(self, titled: Sequence[Column], untitled: Sequence[Column] = ()) -> list[Column]:
        """The columns and formulas that may give the times, the likeliest first.

        The `titled` columns have a header for time. Without any, the `untitled` ones may hold the times.
        """
        given = [self._all[column.index] for column in titled or untitled]
        given = [s for s in given if not (factors.kind_of(s.label) or _yields(s, given))] or given
        found = self._combining(given, bool(titled))
        parts = [member for each in (*self._readings(), *self._parts(given)) for member in each.members]
        wholes = [
            time for time in found if time not in parts and not time.says("automatic", "side_time")
        ] or found[:]
        for time in wholes:  # which grows
            more = [s for s in self._times if s not in (*found, *wholes, *parts) and self._follows(s, time)]
            wholes += [self._in_unit_of(time, other) for other in more]
        # The time that is nearest to the standard one comes first, and gets the factors that it lacks.
        lacking = {time: self._lacking(time) for time in wholes}
        is_study = bool(self._factors or parts)
        wholes.sort(key=lambda s: (len(lacking[s]), not (is_study and s.says("standard")), s in given))
        for time, source in product(wholes, wholes):
            if source.unit and time.says("standard", "normal") and _is_near(time, source):
                self._in_unit_of(source, time)
        nearest = [time for time in wholes if len(lacking[time]) == len(lacking[wholes[0]])]
        completed: list[Series] = []
        for time in nearest[:_MOST_CHOICES]:
            whole, others = factors.applied(time, lacking[time]), (s for s in wholes if s is not time)
            if not any(map(whole.equals, [time, *completed])) and not any(
                s.shows(whole.values) for s in others
            ):
                completed.append(whole)
        found = list(dict.fromkeys([*completed, *wholes, *found]))
        return [time.column or self._computed(time) for time in found]

    def _computed(self, time: Series) -> Column:
        """The formula states a unit that the headers of its own columns do not."""
        column = self._table.computed(f"={time.text}", "--time")
        if time.unit and not any(c.unit_of_cells for c in self._table.columns if c.index in column.indices):
            return self._table.computed(f"={time.text} ({time.unit})", "--time")
        return column

    def combines(self, untitled: Sequence[Column]) -> bool:
        """Whether a table with no header for time has readings or parts."""
        given = [self._all[column.index] for column in untitled]
        return self._combining(given, False) != given

    def _combining(self, given: list[Series], titled: bool) -> list[Series]:
        """Readings and parts give way to the column that has their mean or sum, or else gain a formula."""
        found = list(given)
        is_aside = all(time.says("automatic", "side_time") for time in given)
        for result, members, is_sure in (*self._readings(), *self._parts(given), *self._spans(given, titled)):
            others = [time for time in self._times if time not in members]
            sums = [time for time in others if is_sure and time.shows(combined("SUM", members).values)]
            if titled and not is_aside and not set(given) & {*members, *sums}:
                continue
            shown = [time for time in others if time.shows(result.values)]
            shown = [time for time in shown if time in given][:1] or shown[:1]
            means = [time for time in others if time.says("mean") and "AVERAGE" in result.text]
            best = [self._in_unit_of(result, time) for time in shown or [result, *means]]
            spread = [time for time in others if time.says("spread")] if shown or is_sure else []
            dropped = [*members, *sums, *spread] if shown or is_sure else []
            found = [*best, *(time for time in found if time not in best and time not in dropped)]
        return found

    def _readings(self) -> Iterator[_Combination]:
        """`Obs 1`, `Obs 2` and so on, or columns that share one header such as `Readings`."""
        stems: dict[tuple[str, str], dict[int, Series]] = {}
        for time in self._times:
            label = plain(time.label)
            if not re.search("[0-9]", label):
                label = " ".join(_ROMAN.get(word, word) for word in label.split())
            numbered = re.fullmatch(r"(\D*)([0-9]{1,3})(?: (?:st|nd|rd|th)\b)?(\D*)", label)
            if numbered and time.column and not time.says("model", "station"):
                stem = (time.column.group, numbered[1] + numbered[3])
                stems.setdefault(stem, {})[int(numbered[2])] = time
        for (_, stem_words), by_number in stems.items():
            rest = re.sub(r"^[tcx]\b", "", words("reading", "time").sub("", stem_words).strip()).strip()
            members, is_plain = list(by_number.values()), not rest or is_unit(rest)
            counts = list(by_number) == list(range(1, len(members) + 1)) and len(members) > 1
            if counts and (is_plain or members[0].role in ("time", "unknown")) and not _are_apart(members):
                yield _Combination(combined("AVERAGE", members), members, is_plain and len(members) > 2)
        for first, *others in self._runs(self._times, same_header=True):
            is_headed = first.says("reading") or (first.role == "time" and len(others) > 1)
            if is_headed and all(_is_near(other, first) for other in others):
                yield _Combination(combined("AVERAGE", [first, *others]), [first, *others], len(others) > 1)

    def _parts(self, given: Sequence[Series]) -> Iterator[_Combination]:
        """Manual work and walking, work with and without value, or whatever stands under one header."""
        plain_times = [time for time in self._times if not time.says("automatic", "total")]
        parts = [time for time in plain_times if _is_part(time)]
        if len(given) - sum(time in parts for time in given) == 1 and not any(p.says("work") for p in parts):
            # Only walking in the same unit can be added to a time that is not said to be the whole.
            main = next(time for time in given if time not in parts)
            walks = [time for time in parts if time.says("walking") and time.unit == main.unit != ""]
            parts = [time for time in plain_times if time in (main, *walks)] * (not main.says("standard"))
        if parts[1:] and any(time.says("walking", "waste") for time in parts):
            yield _Combination(combined("SUM", parts), parts)
        yield from self._with_handling(given, plain_times)
        for minutes, seconds in pairwise(plain_times):
            if (minutes.unit, seconds.unit) == ("min", "s") and _is_one_time(minutes, seconds):
                yield _Combination(_minutes_and_seconds(minutes, seconds), [minutes, seconds])
        figures = ("mean", "spread", "reading", "normal", "standard", "statistic", "model")
        for group, run in groupby(plain_times, key=lambda time: time.column and time.column.group):
            members = [time for time in run if not (time.says(*figures) or re.search(r"\d", time.label))]
            if group and members[1:] and members != parts:
                yield _Combination(combined("SUM", members), members)

    @staticmethod
    def _with_handling(given: Sequence[Series], times: Sequence[Series]) -> Iterator[_Combination]:
        """Loading and unloading beside one time, unless that is said or shown to include them."""
        handling = [time for time in times if time.unit and is_label(time.label, "handling", "time")]
        mains = [time for time in given if time not in handling]
        # `Load (s)` alone is more likely that of a station.
        if len(mains) != 1 or all(plain(time.label).startswith("load ") for time in handling):
            return
        main, measured = mains[0], [time for time in times if time.unit and time is not mains[0]]
        if not (main.says("standard", "total", "pace") or main.shows(combined("SUM", measured).values)):
            members = [time for time in times if time in (main, *handling) and time.unit == main.unit]
            if members[1:]:
                yield _Combination(combined("SUM", members), members)

    def _spans(self, given: Sequence[Series], titled: bool) -> Iterator[_Combination]:
        """A column for each station, with one time in each row; or clock readings at a start and a finish."""
        sparse = [time for time in self._times if time.column and any(map(is_none, set(time.column.texts)))]
        for members in self._runs(sparse, same_header=False):
            if _are_apart(members) and (titled or set(given) <= set(members)):
                yield _Combination(combined("SUM", members), members, not titled)
        start, finish = (next((t for t in self._times if t.says(k)), None) for k in ("start", "finish"))
        if start and finish and start is not finish and set(given) <= {start, finish}:
            spans = [
                None if a is None or b is None else b - a
                for a, b in zip(start.values, finish.values, strict=True)
            ]
            yield _Combination(Series(f"{finish.text}-{start.text}", spans.copy, ""), [start, finish], True)

    @staticmethod
    def _runs(times: Sequence[Series], same_header: bool) -> list[list[Series]]:
        """Of two or more neighbouring columns."""
        runs: list[list[Series]] = []
        for time in times:
            first = runs[-1][0].column if runs else None
            if time.column and first and time.column.index == first.index + len(runs[-1]):
                is_copy = time.column.texts == first.texts
                if not same_header or (time.column.header in ("", first.header) and not is_copy):
                    runs[-1].append(time)
                    continue
            runs.append([time])
        return [run for run in runs if run[1:]]

    def _lacking(self, time: Series) -> list[factors.Factor]:
        """The factors that a time does not yet include, by its header or by how it follows from others."""
        has = (
            {"rating", "allowance"} if time.says("standard") else {"rating"} if time.says("normal") else set()
        )
        has |= {"quantity"} if time.says("total") else set()
        is_raw = not time.column or (time.says("reading", "mean", "normal") and not time.says("pace"))
        if time.column and self._factors and not is_label(time.label, "reading", "time"):
            sources = [*self._times, *(each.result for each in (*self._readings(), *self._parts(())))]
            has |= {f.kind for s in sources for f in factors.factors_between(s, time, self._factors)}
        has |= {"rating"} if "allowance" in has else set()
        # A figure outside the table may well be in the times already.
        return [f for f in self._factors if f.kind not in has and (is_raw or not f.is_fact)]

    def _follows(self, other: Series, time: Series) -> bool:
        """Whether `other` is a later step in working out the time, or what `time` is the running total of."""
        if other.says("spread") or is_statistic(other.label):
            return False
        if factors.factors_between(time, other, self._factors) or _is_running_total(time, other):
            return True
        if time.says("standard") or other.shows(time.values):
            return False
        if is_label(other.label, "standard", "time") or (other.says("normal") and time.says("reading")):
            return _is_near(other, time) and not factors.factors_between(other, time, self._factors)
        if other.role != "unknown" or sum(other.numbers) < _NEAR[0] * sum(time.numbers):
            return False
        rest = [s for s in self._times if s.role == "unknown" and s not in (time, other)][:_MOST_UNKNOWN]
        guesses = [f for s in rest for kind in factors.KINDS if (f := factors.as_factor(kind, [s]))]
        pairs = [pair for pair in permutations(guesses, 2) if pair[0].kind == "rating" != pair[1].kind]
        return (
            _is_marked_up(other, time)
            or any(
                factors.factors_between(time, other, [guess])
                for guess in guesses
                if guess.kind != "allowance"
            )
            or any(len(factors.factors_between(time, other, pair)) == 2 for pair in pairs)
            or (other.says("total") and any(other.shows(combined("SUM", [time, s]).values) for s in rest))
        )

    @staticmethod
    def _in_unit_of(source: Series, time: Series) -> Series:
        """A column that is computed from another has its unit, unless it names one."""
        if time.column and not time.column.unit and time.numbers and not _is_in_minutes(time, source):
            time.column, time.unit = replace(time.column, unit=source.unit), source.unit
        return time


def _is_flags(series: Series) -> bool:
    return bool(series.column and is_flags(series.column)) and not _is_part(series)


def _yields(time: Series, others: Sequence[Series]) -> bool:
    """A least or a greatest time yields to the mean. Under one header, so does any to the standard time."""
    group = time.column and time.column.group
    beside = [other for other in others if group and other.column and other.column.group == group]
    if any(other.says("standard") for other in beside) and not time.says("standard"):
        return time.says("reading", "mean", "normal")
    return is_word(time.label, "spread") and any(other.says("mean") for other in others)


def _is_part(time: Series) -> bool:
    """`Operator` alone may be a head count, and `Walk (m)` is a distance."""
    beside = ("time", "work", "beside_total")
    has_word = any(is_label(time.label, kind, *beside) for kind in ("work", "walking", "waste"))
    return has_word and (time.role != "other" or bool(time.unit))


def _is_one_time(minutes: Series, seconds: Series) -> bool:
    """Whole minutes, and the seconds that are left over."""
    stems = {words("min", "s").sub("", plain(time.label)).strip() for time in (minutes, seconds)}
    return len(stems) == 1 and minutes.is_whole and all(number < 60 for number in seconds.numbers)


def _minutes_and_seconds(minutes: Series, seconds: Series) -> Series:
    values = [60 * (m or 0) + (s or 0) for m, s in zip(minutes.values, seconds.values, strict=True)]
    return Series(f"{minutes.text}+{seconds.text}", values.copy, "s")


def _are_apart(members: Sequence[Series]) -> bool:
    """Whether no row has two of them, and nearly every row has one."""
    counts = [sum(map(bool, row)) for row in zip(*(member.values for member in members), strict=True)]
    return max(counts) == 1 and sum(counts) * 4 >= len(counts) * 3


def _ratios(time: Series, source: Series) -> list[float]:
    return [a / b for a, b in zip(time.values, source.values, strict=True) if a and b]


def _is_near(time: Series, source: Series) -> bool:
    ratios = _ratios(time, source)
    return sum(_NEAR[0] <= ratio <= _NEAR[1] for ratio in ratios) * 4 > len(ratios) * 3


def _is_in_minutes(time: Series, source: Series) -> bool:
    return sum(time.numbers) * 10 < sum(source.numbers)


def _is_marked_up(time: Series, source: Series) -> bool:
    """Two values are too often in one ratio by chance."""
    markup = sum(time.numbers) / (sum(source.numbers) or 1)
    is_likely = _MARKUPS[0] <= markup <= _MARKUPS[1] and len(set(source.numbers)) > 2
    return is_likely and time.shows(value and value * markup for value in source.values)


def _is_running_total(total: Series, time: Series) -> bool:
    """Of the rows above, or of those and its own."""
    if len(total.numbers) < len(total.values) or len(total.values) < 3 or len(set(time.values[:-1])) < 2:
        return False
    steps = [after - before for before, after in pairwise(total.numbers)]
    return time.shows([total.numbers[0], *steps]) or (not total.numbers[0] and time.shows([*steps, None]))
