"""Lines that are hard to fit on a work sheet."""

from dataclasses import replace

from tdalbpc.reports.report import report
from tdalbpc.syntax.parse import loads
from tests.report.lines import by_hand, planned


def long_station(count):
    tasks = "".join(f'task t{n} 2.5 "Clip the harness at point {n}"\n' for n in range(count))
    return planned(f"unit s\ncycle 90\n{tasks}", " ".join(f"t{n}" for n in range(count)))


def even_line(stations, steps, models):
    spec = f"cycle {steps}\nparallel 2\n" + "".join(f"model m{n} 1\n" for n in range(models))
    ids = [[f"t{station}_{step}" for step in range(steps)] for station in range(stations)]
    spec += "".join(f'task {id} 1 "Fit the part"\n' for own in ids for id in own)
    return planned(spec, *map(" ".join, ids), workers=dict.fromkeys(range(1, stations + 1), 1))


WORDY = """line "Geschirrspüler, Endmontage"
unit min
demand 430 per 7.5h
model Standard 5
model "Premium with cutlery drawer" 2
model 小型 1
parallel 2
station WS10 "Vormontage der Umwälzpumpe und des Durchlauferhitzers" with machine hoist
station 组装二 "安装排水泵"
operator w1 85% "Trainee on the second shift"
operator nightshift-lead 110%
operator w3
task a 0.35 "Lift the tub from the rack with the hoist, turn it so that the sump opening faces you, and \
lower it onto the four locating pins of the pallet" with machine hoist, safety "Never stand under the load. \
Check that both hooks are latched, and keep your fingers clear of the pins.", quality "No dents"
task b 0.4 "Durchlauferhitzerbefestigungsschraube anziehen" after a with torque "4 Nm"
task c 0.25 "Установите циркуляционный насос и защёлкните фиксаторы" after b
task d 0.3 "将排水泵安装到底座上，并确认两个卡扣都已完全扣紧" after c with safety "必须佩戴防割手套"
task e 0.2 "ركّب خرطوم التصريف وثبّته بالمشبك" after d with quality "تأكد من عدم وجود تسرب"
task f 0.3 after e
time b 0 for 小型
time c 0.5 for "Premium with cutlery drawer"
"""


def wordy():
    """Long text in several scripts, with models, declared stations and operators who share one."""
    line = loads(WORDY)
    plan = by_hand(line, "a b c", "d e f", workers={1: 2, 2: 1})
    posts = (("WS10", ("w1", "nightshift-lead")), ("组装二", ("w3",)))
    stations = (replace(s, id=id, operators=who) for s, (id, who) in zip(plan.plan, posts, strict=True))
    made = report(line, replace(plan, plan=tuple(stations)))
    assert not made.violations
    return line, made.plan
