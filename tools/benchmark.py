#!/usr/bin/python3
"""Measures RobustBO side by side with its peers, and prints each ratio.

    tools/benchmark.py [--write] [ANOTHER_BASELINE.py] [SECTION ...]

With no section it measures them all, and writes the tables into docs/performance.md and docs/checking.md.
With sections it prints their rows, and --write puts those into the tables.
Needs Linux, an idle machine with two cores, and Debian's libopenblas0, python3-scipy and python3-sklearn.
"""
import argparse
import functools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
import warnings
from collections import namedtuple
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy.linalg import blas, lapack
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from threadpoolctl import threadpool_info

ROOT = Path(__file__).resolve().parent.parent
CORES = sorted(os.sched_getaffinity(0))
INSTALLED = ["dotnet", ROOT / "out/benchmark/RobustBO.Cli.dll"]
Usage = namedtuple("Usage", "output wall cpu megabytes")
STAGES = ("fit", "incumbent", "design search", "u search", "recommendation", "evaluation", "scoring", "other")
TABLES = {
    "speed": ["| work | RobustBO | against | ratio |", "| --- | ---: | ---: | ---: |"],
    "stages": [f"| run | {' | '.join(STAGES)} | before and after |", "| --- |" + " ---: |" * (len(STAGES) + 1)],
    "decisions": ["| ten times the | usual | large | ratio | usual memory | large |", "| --- | ---: | ---: | ---: | ---: | ---: |"],
    "growth": ["| ten times the | usual | large | ratio | the algebra needs |", "| --- | ---: | ---: | ---: | --- |"],
    "solve": ["| problem | `[optimum]` | solved | difference | CPU seconds |", "| --- | ---: | ---: | ---: | ---: |"],
}


def measure(command, cores=1):
    """Runs a program on that many cores, start-up included."""
    start = time.perf_counter()
    with subprocess.Popen([str(part) for part in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          preexec_fn=lambda: os.sched_setaffinity(0, CORES[-cores:])) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = status
    if status != 0:
        sys.exit(f"{command} failed:\n{output}")
    return Usage(output, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def built(project):
    return ["dotnet", ROOT / project / "bin/Release/net10.0" / f"{Path(project).name}.dll"]


def figures(*arguments):
    return [float(word) for word in measure(built("tools/RobustBO.Tools") + ["benchmark", *arguments]).output.split()]


def study(problem, variants, seeds=1, cores=1, extra=(), out=None, program=INSTALLED):
    with tempfile.TemporaryDirectory() as folder:
        chosen = [word for variant in variants for word in ("--variant", variant)]
        run = ["run", "--problem", problem, *chosen, "--seeds", seeds, "--jobs", cores, "--out", out or folder, *extra]
        return measure(program + run + ["--timings"], cores)


@functools.cache
def numpy_seconds(variant):
    return measure([sys.executable, OPTIONS.baseline, "analytic-4d", variant]).cpu


def fastest(work, prepare=lambda: None, seconds=1.0):
    times, end = [], time.perf_counter() + seconds
    while time.perf_counter() < end or len(times) < 2:
        argument, start = prepare(), time.perf_counter()
        work(argument)
        times.append(time.perf_counter() - start)
    return min(times)


def add(table, *cells):
    TABLES[table].append(f"| {' | '.join(cells)} |")
    print(TABLES[table][-1], file=sys.stderr, flush=True)


def row(work, ours, peer, ratio=None):
    add("speed", work, ours, peer, "" if ratio is None else f"{ratio:.3g}")


def stages(name, usage):
    """The last line of --timings ends with each stage's seconds and their total."""
    *parts, total = (float(word) for word in usage.output.split()[-len(STAGES) - 1:])
    add("stages", name, *(f"{seconds:.2f}" for seconds in (*parts, usage.wall - total)))


def beside_numpy(variant, peer, program=INSTALLED):
    """The median of five short runs, from both sides of NumPy's long one, since a shared machine's speed drifts."""
    usages = [study("analytic-4d", [variant], program=program) for _ in range(2)]
    seconds = numpy_seconds(peer)
    usages += [study("analytic-4d", [variant], program=program) for _ in range(3)]
    middle = statistics.median(usage.cpu for usage in usages)
    return next(usage for usage in usages if usage.cpu == middle), seconds


def on_one_and_two_cores(problem, variants, seeds=1):
    """The faster of two tries on each, taken in turn."""
    tries = [study(problem, variants, seeds, cores) for cores in (1, 2, 1, 2)]
    return (min(tries[first::2], key=lambda usage: usage.wall) for first in (0, 1))


def runs():
    ours, peer = beside_numpy("REF", "REF", built("src/RobustBO.Cli"))
    row("analytic-4d REF, not precompiled", f"{ours.cpu:.2f} s", f"NumPy REF {peer:.1f} s", peer / ours.cpu)
    for variant, other in [(name, name) for name in ("REF", "SMCS", "MMCU", "MMCS")] + [("auto", "MMCS")]:
        ours, peer = beside_numpy(variant, other)
        row(f"analytic-4d {variant}, CPU time", f"{ours.cpu:.2f} s", f"NumPy {other} {peer:.1f} s", peer / ours.cpu)
        stages(f"analytic-4d {variant}", ours)


def dense():
    for n in (100, 300, 1000):
        a, b = (np.asfortranarray(m) for m in np.random.default_rng(1).standard_normal((2, n, n)))
        symmetric = np.asfortranarray(a.T @ a + n * np.eye(n))
        factor = lapack.dpotrf(symmetric, lower=1)[0]
        peers = [
            fastest(lambda c: blas.dgemm(1.0, a, b, 1.0, c, overwrite_c=1), lambda: np.zeros((n, n), order="F")),
            fastest(lambda c: lapack.dpotrf(c, lower=1, overwrite_a=1, clean=0), lambda: symmetric.copy("F")),
            fastest(lambda c: blas.dtrsm(1.0, factor, c, lower=1, overwrite_b=1), lambda: b.copy("F")),
        ]
        for name, flops, ours, peer in zip(("product", "Cholesky", "triangular solve"), (2, 1 / 3, 1), figures("dense", n), peers):
            speed = lambda seconds: f"{flops * n**3 / seconds / 1e9:.0f} GFLOPS"
            row(f"{name}, n = {n}", speed(ours), f"OpenBLAS {speed(peer)}", peer / ours)


def process():
    """The squared exponential is the one family that is the same function in both libraries."""
    nugget = 1e-6
    for n, dimension in ((200, 4), (500, 27)):
        random = np.random.default_rng(n)
        x, test, slopes = random.random((n, dimension)), random.random((10_000, dimension)), 4 / np.arange(1, dimension + 1)
        y = np.sin(x * slopes).sum(1) + np.cos(5 * x[:, 0] * x[:, 1]) + np.abs(x[:, 2] - x[:, 3]) ** 1.5
        y = (y - y.mean()) / y.std()
        correlation = kernels.RBF(np.full(dimension, (dimension / 4) ** 0.5), (0.05, 10)) + kernels.WhiteKernel(nugget, "fixed")
        model = GaussianProcessRegressor(kernels.ConstantKernel() * correlation, alpha=0)
        peer = fastest(lambda _: model.fit(x, y).predict(test, return_std=True))
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(f"{folder}/training", np.c_[x, y])
            np.savetxt(f"{folder}/test", test)
            ours, likelihood = figures("process", f"{folder}/training", f"{folder}/test", nugget)
        theirs = model.log_marginal_likelihood_value_
        row(f"fit and predict, {n} points in {dimension}-D", f"{ours:.3f} s, log L {likelihood:.2f}",
            f"scikit-learn {peer:.2f} s, log L {theirs:.2f}", peer / ours if likelihood >= theirs - 0.005 else 0)


def twin():
    ours, peer = figures("twin")
    row("one rotor MMCS step, 750 observations", f"{ours:.3f} s", f"plain twin {peer:.1f} s", peer / ours)


def decision():
    usage = measure(built("tools/RobustBO.Tools") + ["benchmark", "decision", 100, 10, 4])
    mean, longest = map(float, usage.output.split())
    steps = 20
    peer = measure([sys.executable, OPTIONS.baseline, "analytic-4d", "MMCS", "--budget", steps]).cpu / steps
    row("one auto decision: 100 calls, 10 inputs, 5 outputs", f"{mean:.2f} s, at most {longest:.2f} s, in {usage.megabytes:.0f} MB",
        f"a NumPy MMCS step on analytic-4d {peer:.2f} s", peer / mean)


def rotor():
    (one, two), peer = on_one_and_two_cores("rotor-meanline", ["MMCS"]), numpy_seconds("MMCS")
    stages("rotor-meanline MMCS", one)
    stages("the same on two cores", two)
    row("rotor MMCS run", f"{one.wall:.0f} s", f"NumPy analytic-4d MMCS {peer:.1f} s", one.wall / peer)
    row("its memory", f"{one.megabytes:.0f} MB", "")
    row("the same on two cores", f"{two.wall:.0f} s", f"one core {one.wall:.0f} s", one.wall / two.wall)


def cores():
    one, two = (usage.wall for usage in on_one_and_two_cores("analytic-4d", ["REF", "SMCS", "MMCU", "MMCS"], seeds=8))
    row("a study of 32 runs on two cores", f"{two:.1f} s", f"one core {one:.1f} s", one / two)


def growth():
    usual = (60, 300, 2)
    predict_and_factor = "100 to predict, 1,000 to factor"
    for variant, constraints in (("SMCS", "10"), ("MMCS", f"{predict_and_factor}: one model holds them all")):
        (base,) = figures("step", variant, *usual)
        for index, (name, needs) in enumerate((("observations", predict_and_factor), ("samples", "10"), ("constraints", constraints))):
            (large,) = figures("step", variant, *(size * 10 if i == index else size for i, size in enumerate(usual)))
            add("growth", f"{name}, {variant} step", f"{base * 1e3:.1f} ms", f"{large * 1e3:.0f} ms", f"{large / base:.3g}", needs)


def decisions():
    def cost(sizes):
        usage = measure(built("tools/RobustBO.Tools") + ["benchmark", "decision", *sizes])
        return float(usage.output.split()[0]), usage.megabytes

    usual = (30, 5, 2)
    time, memory = cost(usual)
    for index, name in enumerate(("calls", "inputs", "constraints")):
        longer, larger = cost([size * 10 if i == index else size for i, size in enumerate(usual)])
        add("decisions", name, f"{time * 1e3:.0f} ms", f"{longer * 1e3:.0f} ms", f"{longer / time:.3g}",
            f"{memory:.0f} MB", f"{larger:.0f} MB")


def seeds():
    brief = ["--budget", 0, "--set", "search=continuous"]
    with tempfile.TemporaryDirectory() as folder:
        few, many = (study("analytic-2d", ["REF"], count, extra=brief, out=f"{folder}/{count}") for count in (1000, 10_000))
        add("growth", "seeds, time", f"{few.wall:.1f} s", f"{many.wall:.0f} s", f"{many.wall / few.wall:.3g}", "10")
        add("growth", "seeds, memory", f"{few.megabytes:.0f} MB", f"{many.megabytes:.0f} MB", f"{many.megabytes / few.megabytes:.3g}", "1")
        summary = measure(INSTALLED + ["summary", f"{folder}/10000"])
        row("summary of 10,000 runs", f"{summary.megabytes:.0f} MB, {summary.wall:.0f} s", "")


def solve():
    for file in sorted(ROOT.glob("bench-problems/*.toml")):
        usage = measure(INSTALLED + ["problem", "solve", file, "--format", "json"])
        known, found = tomllib.loads(file.read_text())["optimum"]["objective"], json.loads(usage.output)["objective"]
        add("solve", file.stem, f"{known:.7g}", f"{found:.7g}", f"{found / known - 1:+.3%}", f"{usage.cpu:.1f}")


def hardware():
    processor = next(line for line in open("/proc/cpuinfo") if line.startswith(("model name", "CPU part"))).split(":")[1].strip()
    openblas = next(library for library in threadpool_info() if library["internal_api"] == "openblas")
    return f"{processor}, {len(CORES)} cores; OpenBLAS {openblas['version']} ({openblas['architecture']})."


def merged(name, text):
    """The manual's table, with the measured rows in place of those of the same names."""
    pages = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    published = pages.split(f"<!-- generated: {name} -->")[1].split("<!-- end -->")[0].strip()
    return "\n".join({line.split("|")[1]: line for line in published.splitlines() + text.splitlines()}.values())


def publish(blocks):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in blocks.items():
            Path(folder, name).write_text(text)
        files = [word for name in blocks for word in (name, Path(folder, name))]
        subprocess.run(["dotnet", "run", "--project", "tools/RobustBO.Tools", "--", "manual", *files], cwd=ROOT, check=True)


SECTIONS = {section.__name__: section for section in (runs, dense, process, twin, decision, rotor, cores, growth, decisions, seeds, solve)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    OPTIONS = parser.parse_args()
    has_baseline = OPTIONS.sections and OPTIONS.sections[0].endswith(".py")
    OPTIONS.baseline = OPTIONS.sections.pop(0) if has_baseline else ROOT / "tools/numpy-baseline/baseline.py"
    if unknown := set(OPTIONS.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(unknown)}")
    warnings.simplefilter("ignore")
    for build in (["build", ROOT / "src/RobustBO.Cli"], ["build", ROOT / "tools/RobustBO.Tools"],
                  ["publish", ROOT / "src/RobustBO.Cli", "--use-current-runtime", "--output", INSTALLED[1].parent]):
        subprocess.run(["dotnet", *build, "-c", "Release", "-v", "q", "--disable-build-servers"], check=True, stdout=sys.stderr)
    for name in OPTIONS.sections or SECTIONS:
        SECTIONS[name]()
    blocks = {"hardware": hardware()} | {name: "\n".join(lines) for name, lines in TABLES.items() if len(lines) > 2}
    print(*blocks.values(), sep="\n\n")
    if not OPTIONS.sections:
        publish(blocks)
    elif OPTIONS.write:
        publish({name: merged(name, text) if name in TABLES else text for name, text in blocks.items()})
