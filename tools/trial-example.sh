#!/usr/bin/env bash
# Optimises an example with its real simulator, and judges each answer by direct runs.
#   tools/trial-example.sh NAME [FIRST_SEED] [LAST_SEED] [RUNS]    defaults: seeds 1 to 10, and 2048 runs
# ROBUSTBO is the program (default: this checkout's build). The runs are kept in OUT (default: out/NAME), and resumed from there.
set -euo pipefail
(($# > 0)) || { sed -n '2,4s/^# //p' "$0" >&2 && exit 2; }
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
robustbo=${ROBUSTBO:-$root/src/RobustBO.Cli/bin/Debug/net10.0/RobustBO.Cli}
problem=$root/examples/$1/problem.toml
out=${OUT:-$root/out/$1}
mkdir -p "$out"

field() { sed -n "s/^  \"$1\": \"\?\([^\",]*\).*/\1/p" "$2"; }

echo "seed verdict objective reliability direct_verdict"
for seed in $(seq "${2:-1}" "${3:-10}"); do
    answer=$out/$seed.json truth=$out/$seed.direct.json
    "$robustbo" optimize "$problem" --seed "$seed" --jobs 1 --out "$out/$seed" --format json >"$answer" 2>"$out/$seed.log"
    x=$(sed -n '/^  "design": {/,/^  }/s/^    "[^"]*": //p' "$answer" | tr -d '\n')
    "$robustbo" problem eval "$problem" --x "$x" --samples "${4:-2048}" --jobs 1 --format json >"$truth" 2>>"$out/$seed.log"
    echo "$seed $(field verdict "$answer") $(field objective "$truth") $(field reliability "$truth") $(field verdict "$truth")"
done
