"""A short mark of what a spec means, by which a solution file is matched with it."""

from hashlib import sha256

from tdalbpc.line import Line


def fingerprint(line: Line) -> str:
    """Comments, descriptions and the title do not count.

    Saved solution files carry the mark, so that of a spec must never change from one release to the next.
    """
    meaning = (
        [(task.id, task.time, sorted(list(map(tuple, way)) for way in task.ways)) for task in line.tasks],
        sorted(set(line.precedences)),
        (line.cycle, line.stations, line.decimals),
        [sorted(map(sorted, groups)) for groups in (line.together, line.apart)],
        sorted(map(tuple, line.places)),
    )
    return sha256(ascii(meaning).encode()).hexdigest()[:12]
