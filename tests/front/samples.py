"""A spec with models, workers, limits, named pieces and a U, and a plan worked out from the definitions."""

SPEC = """line "Van"
unit s
cycle 10
workers 4
layout u

model base 2
model lux 1
peak 120%

task frame 4 with machine press, strain 3
task bolts 8 "Bolt it down" after frame with strain 2, tool "T 20"
task roof 14 after bolts with machine crane
task badge 1 after roof with part "007"
task inspect 2 after badge

time roof 18 for lux
time badge 0 for base

split bolts into 2 "Two bolts", 6 "The other six" penalty 1 within 1 defer until inspect

limit strain 5
limit machine 1 kind
parallel 3 for roof
"""

# Station 1 holds 9 for base and 10 for lux, and station 2 holds 21 and 25. The mean work is 89/3.
PLAN = """{
  "format": 2,
  "line": "Van",
  "status": "optimal",
  "objective": "workers",
  "stations": 2,
  "workers": 4,
  "cycle": 10,
  "lower_bound": 4,
  "penalty": 2,
  "backend": null,
  "found_by": null,
  "proved_by": null,
  "metrics": {"efficiency": 0.7417, "utilisation": 0.7917, "idle": 8.333333, "line_time": 32.333333, \
"smoothness": 3.2717},
  "unit": "s",
  "plan": [
    {
      "station": 1,
      "workers": 1,
      "load": 9.333333,
      "models": {"base": 9, "lux": 10},
      "tasks": [
        {"id": "frame", "time": 4, "penalty": 0, "leg": "in"},
        {"id": "bolts", "time": 2, "penalty": 1, "leg": "in", "name": "Two bolts"},
        {"id": "badge", "time": 1, "penalty": 0, "leg": "out"},
        {"id": "inspect", "time": 2, "penalty": 0, "leg": "out"}
      ]
    },
    {
      "station": 2,
      "workers": 3,
      "load": 22.333333,
      "models": {"base": 21, "lux": 25},
      "tasks": [
        {"id": "roof", "time": 14, "penalty": 0, "leg": "in"},
        {"id": "bolts", "time": 6, "penalty": 1, "leg": "in", "name": "The other six"}
      ]
    }
  ]
}
"""
