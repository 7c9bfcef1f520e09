#!/usr/bin/env python3
"""How often auto's claims were true. Reads the output of `robustbo export DIR runs` for one or more studies.

    tools/check-claims.py DIR/study.json RUNS.csv [DIR/study.json RUNS.csv ...]
"""
import csv
import json
import sys


def runs(study, table):
    alphas = {problem["name"]: problem["alpha"] for problem in json.load(open(study))["problems"]}
    return [(run, alphas[run["problem"]]) for run in csv.DictReader(open(table)) if run["variant"] == "auto"]


def covers(run, name):
    return run[f"{name}_low"] != "" and float(run[f"{name}_low"]) <= float(run[name]) <= float(run[f"{name}_high"])


def share(outcomes):
    return f"{sum(outcomes)} of {len(outcomes)} ({100 * sum(outcomes) / max(1, len(outcomes)):.1f}%)"


if len(sys.argv) < 3 or len(sys.argv) % 2 == 0:
    sys.exit(__doc__)
every = [entry for pair in zip(sys.argv[1::2], sys.argv[2::2]) for entry in runs(*pair)]
claimed = [float(run["reliability"]) >= 1 - alpha for run, alpha in every if run["feasible_found"] == "true"]
print("| claim | true in |\n| --- | --- |")
print(f"| the design is feasible | {share(claimed)} |")
for name in ("objective", "reliability"):
    print(f"| the 95% interval holds the {name} | {share([covers(run, name) for run, _ in every])} |")
