#!/usr/bin/env bash
# Uses the packages as a newcomer would. From a clone with the tracked files as they stand, it builds them and installs the tool
# outside the checkout. With that it finishes a study that the checkout's own build began, and follows docs/paper.md. Then it
# solves a problem from a fresh console project. Any arguments are the command of that build, in place of `dotnet run`.
set -euo pipefail
repository=$(git -C "$(dirname "${BASH_SOURCE[0]}")" rev-parse --show-toplevel)
(($# > 0)) || set -- dotnet run --project "$repository/src/RobustBO.Cli" --disable-build-servers --
work=$(mktemp -d)
cd "$work"

fail() {
    echo "check-packages: $1" >&2
    exit 1
}

# NuGet caches by version, so each check has a version of its own, which it removes from the cache again.
version=0.0.0-check$(date +%s)
cache=$(dotnet nuget locals global-packages --list | sed 's/^[^ ]* //')
trap 'rm -rf "$work" "$cache"/robustbo{,.harness,.cli}/"$version"' EXIT

git clone --quiet "file://$repository" clone
git -C clone checkout --quiet "$(git -C "$repository" rev-parse HEAD)"
git -C "$repository" diff --binary HEAD | git -C clone apply --allow-empty
dotnet pack clone/src/RobustBO.Cli --output feed -p:PackageVersion="$version" --disable-build-servers
for project in RobustBO RobustBO.Harness; do
    dotnet pack "clone/src/$project" --no-build --output feed -p:PackageVersion="$version"
done
rm -rf clone
"$@" run --problem analytic-2d --seeds 1 --out "$work/elsewhere/study" >/dev/null

dotnet tool install RobustBO.Cli --version "$version" --source feed --tool-path tool
(
    cd elsewhere
    ../tool/robustbo problem list | grep rotor-meanline || fail "the tool lacks the built-in problems"
    ../tool/robustbo problem show rotor-meanline >/dev/null
    ../tool/robustbo run --problem analytic-2d --seeds 10 --out study | tee summary.txt
    for variant in REF SMCS MMCU MMCS; do
        grep -q "$variant" summary.txt || fail "the summary lacks $variant"
    done
)
PATH=$work/tool:$PATH "$repository/tools/checks/check-paper.sh"

# The least x with P(u ≤ x) ≥ 0.9, for u uniform on (0, 1), is 0.9.
dotnet new console --output app --no-restore
cat >app/Program.cs <<'CSHARP'
using RobustBO;

var problem = new Problem(
    "margin",
    [new DesignVariable("x", 0, 2)],
    [new UncertainVariable("u", Distribution.Uniform(0, 1))],
    ProblemFunction.Objective(),
    [new ProblemFunction("load")],
    alpha: 0.1) { Budget = 10 };
var optimizer = new Optimizer(problem, Variant.Auto, seed: 1);
while (optimizer.Ask() is { Count: > 0 } requests)
    foreach (var request in requests)
        optimizer.Tell(request, request.Function == "load" ? request.U[0] - request.X[0] : request.X[0]);

var best = optimizer.Recommend();
Console.WriteLine($"x = {best.X[0]}");
return best.Feasible && Math.Abs(best.X[0] - 0.9) < 0.03 ? 0 : 1;
CSHARP

use() {
    dotnet add app package "$1" --version "$version" --no-restore >/dev/null
    dotnet build app -warnaserror -p:RestoreAdditionalProjectSources="$work/feed" --disable-build-servers
    dotnet run --project app --no-build || fail "the console project did not solve its problem with $1"
}
use RobustBO
echo 'static class Harness { public static Type Used => typeof(RobustBO.Harness.InputException); }' >app/Harness.cs
use RobustBO.Harness

echo 'using RobustBO.Numerics; using RobustBO.Paper; using RobustBO.BenchProblems; using Microsoft.FSharp;' >app/Hidden.cs
errors=$(dotnet build app --no-restore --disable-build-servers || true)
for name in Numerics Paper BenchProblems FSharp; do
    grep -q "CS0234.*'$name'" <<<"$errors" || fail "consumers can compile against $name"
done
echo "The packages work."
