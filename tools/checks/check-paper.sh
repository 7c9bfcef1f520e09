#!/usr/bin/env bash
# Follows docs/paper.md word for word in an empty folder, with the robustbo on the PATH and the Python package in a new
# environment. It needs pdflatex, and Debian's python3-numpy, python3-venv, python3-setuptools and python3-wheel.
set -euo pipefail
repository=$(git -C "$(dirname "${BASH_SOURCE[0]}")" rev-parse --show-toplevel)
export PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_CACHE_DIR=1 PIP_ROOT_USER_ACTION=ignore OMP_NUM_THREADS=1
unset PYTHONPATH ROBUSTBO
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "check-paper: $1" >&2
    exit 1
}

# The page's blocks in that language, or only the one with that number.
blocks() {
    awk -v opening="\`\`\`$1" -v only="${2:-0}" \
        '/^```$/ { inside = 0 } inside && (!only || count == only); $0 == opening { inside = 1; count++ }' \
        "$repository/docs/paper.md"
}

# Runs a block of commands, which must end with that exit code.
follow() {
    local status=0
    bash -ec "$(blocks sh "$1")" >"../$1.txt" 2>&1 </dev/null || status=$?
    ((status == $2)) || { cat "../$1.txt" >&2 && fail "block $1 ended with $status, not $2"; }
}

cp -r "$repository/src/python" source
/usr/bin/python3 -m venv --without-pip --system-site-packages environment
environment/bin/python -m pip install --quiet --no-index --no-build-isolation ./source
rm -rf source
PATH=$work/environment/bin:$PATH
mkdir paper && cd paper

blocks python >mine.py
(($(wc -l <mine.py) <= 30)) || fail "the algorithm has more than 30 lines"
[[ -z $(blocks sh 6) ]] || fail "the page has commands that are not followed here"

follow 1 0
follow 2 0
table=mine/report/tables/comparison.tex
grep -qF 'problem & mine & REF & SMCS & MMCU & MMCS & auto ' "$table" || fail "the table lacks a method"
(($(grep -c '^[a-z]*-[24]d & .*bfseries' "$table") == 2)) || fail "the table lacks a row with its best in bold"

follow 3 0
[[ -s mine/report/page.pdf ]] || fail "LaTeX wrote no page"
for label in tab:comparison fig:reach; do
    grep -qF "newlabel{$label}" mine/report/page.aux || fail "the page lacks $label"
done

follow 4 0
grep -q 'identical' ../4.txt || fail "the gate did not find the same algorithm identical"
follow 5 1
grep -q 'regressed' ../5.txt || fail "the gate did not call the fault a regression"
echo "The paper's tutorial works."
