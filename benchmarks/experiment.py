"""The paper's experiment, through `tdalbpc batch`: on how many Scholl lines does dividing save a station?"""

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from cases import cases

DELTAS = ("1.5", "1.2")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("results", type=Path, help="the batch's .jsonl file")
    parser.add_argument("--limit", default="10")
    args = parser.parse_args()
    cycles = defaultdict(list)
    for case in cases(args.folder, "scholl"):
        cycles[case.path].append(f"--cycle={case.cycle}")
    options = ["-o", args.results, "--time-limit", args.limit, *(f"--delta={d}" for d in ("none", *DELTAS))]
    for path, choices in cycles.items():
        subprocess.run([sys.executable, "-m", "tdalbpc", "batch", path, *choices, *options], check=True)
    lines = defaultdict(dict)
    for row in map(json.loads, args.results.read_text().splitlines()):
        lines[Path(row["file"]).stem, row["options"]["cycle"]][row["options"]["delta"]] = row
    for delta in DELTAS:
        pairs = [(rows[None], rows[delta]) for rows in lines.values()]
        saving = [
            whole["stations"] - cut["stations"]
            for whole, cut in pairs
            if cut["stations"] < whole["lower_bound"]
        ]
        none = sum(cut["lower_bound"] >= whole["stations"] for whole, cut in pairs)
        print(
            f"delta {delta}: of {len(pairs)} lines, proved to save on {len(saving)} "
            f"({sum(saving)} stations), nothing on {none}, undecided on {len(pairs) - len(saving) - none}"
        )


if __name__ == "__main__":
    main()
