#!/usr/bin/env bash
# Trials of `optimize` that take too long for the tests.
#   tools/trial-live.sh kill [KILLS]   SIGKILL at random moments must not change the run, or repeat a recorded evaluation
#   tools/trial-live.sh jobs [SEEDS]   time and regret with one job and with four, for a simulator that sleeps
# ROBUSTBO is the program (default: this checkout's build), and VARIANT the variant (default: auto).
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
robustbo=${ROBUSTBO:-$root/src/RobustBO.Cli/bin/Debug/net10.0/RobustBO.Cli}
variant=${VARIANT:-auto}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export LC_ALL=C

cat >beam.toml <<'TOML'
alpha = 0.05
initial = 12
objective = "w*t"
[design]
w = { min = 1, max = 4 }
t = { min = 1, max = 4 }
[uncertain]
load = { distribution = "normal", mean = 10, sd = 1 }
[constraints]
strength = { command = ["sh", "simulator.sh"] }
shape = "t - 1.5*w"
TOML
cat >simulator.sh <<'SH'
read -r request
echo "$request" >>calls.log
sleep "$NAP"
echo "$request" | awk -F'[:,}]' '{ printf "%.17g\n", $9 - $5 * $7 * $7 }'
SH

field() { sed -n "s/^  \"$1\": \(.*\),\$/\1/p"; }

kill_trial() {
    local kills=$1 killed=0 busy=0 round=0 process status
    export NAP=0.1
    local command=("$robustbo" optimize beam.toml --variant "$variant" --set sampling=common --jobs 1 --budget 100 --format json --out)
    "${command[@]}" whole >whole.json 2>/dev/null
    "$robustbo" export whole evaluations >whole.csv

    while ((killed < kills)); do
        round=$((round + 1))
        while true; do
            : >calls.log
            "$robustbo" export "killed$round" evaluations 2>/dev/null | grep '^strength' | cut -d, -f2-4 >recorded || true
            "${command[@]}" "killed$round" >killed.json 2>/dev/null &
            process=$!
            if ((killed < kills)); then
                # One kill in five may fall during start-up; the rest wait for the first call.
                ((RANDOM % 5 == 0)) || until [[ -s calls.log ]] || ! kill -0 "$process" 2>/dev/null; do sleep 0.01; done
                sleep "0.$((RANDOM % 6))$((RANDOM % 10))"
                kill -KILL "$process" 2>/dev/null || true
            fi
            status=0
            wait "$process" 2>/dev/null || status=$?
            if awk -F'[:,}]' '{ print $5 "," $7 "," $9 }' calls.log | grep -Fxf recorded; then
                echo "A recorded evaluation was repeated." >&2
                exit 1
            fi
            ((status == 137)) || break
            killed=$((killed + 1))
            [[ -s calls.log ]] && busy=$((busy + 1))
        done
        cmp whole.json killed.json
        "$robustbo" export "killed$round" evaluations | cmp whole.csv -
    done
    echo "$killed kills in $round run(s), $busy of them after start-up."
    echo "The same $(($(wc -l <whole.csv) - 1)) evaluations and recommendation, and none repeated."
}

jobs_trial() {
    local seed jobs start best x
    export NAP=1

    # Both constraints bind: t = 1.5·w and w·t² is the load's 95% quantile.
    best=$(awk 'BEGIN { print 1.5 * (11.644854 / 2.25) ^ (2 / 3) }')
    sed 's/^strength = .*/strength = "load - w*t^2"/' beam.toml >truth.toml
    echo "seed jobs seconds regret reliability"
    for seed in $(seq "$1"); do
        for jobs in 1 4; do
            start=$EPOCHREALTIME
            "$robustbo" optimize beam.toml --variant "$variant" --seed "$seed" --jobs "$jobs" --budget 48 --out "run$seed-$jobs" \
                --format json >result.json 2>/dev/null
            awk -v s="$seed" -v j="$jobs" -v a="$start" -v b="$EPOCHREALTIME" 'BEGIN { printf "%4d %4d %7.1f", s, j, b - a }'
            x=$(sed -n 's/^    "[wt]": //p' result.json | tr -d '\n')
            "$robustbo" problem eval truth.toml --x "$x" --format json >truth.json
            awk -v z="$(field objective <truth.json)" -v b="$best" -v r="$(field reliability <truth.json)" \
                'BEGIN { printf " %6.4f %11.4f\n", z - b, r }'
        done
    done
}

case ${1:-} in
    kill) kill_trial "${2:-50}" ;;
    jobs) jobs_trial "${2:-3}" ;;
    *) sed -n '2,5s/^# //p' "$root/tools/trial-live.sh" >&2 && exit 2 ;;
esac
