#!/usr/bin/python3
"""Measures RobustBO side by side with its peers, and prints each ratio beside its target.

    tools/benchmark.py PATH/TO/numpy_baseline.py [SECTION ...]

Needs Linux, an idle machine with two cores, and Debian's libopenblas0, python3-scipy and python3-sklearn.
"""
import argparse
import functools
import os
import subprocess
import sys
import tempfile
import time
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
Usage = namedtuple("Usage", "output wall cpu megabytes")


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
    return [float(word) for word in measure(built("tools/RobustBO.Benchmarks") + list(arguments)).output.split()]


def study(problem, variants, seeds=1, cores=1, extra=(), out=None):
    with tempfile.TemporaryDirectory() as folder:
        chosen = [word for variant in variants for word in ("--variant", variant)]
        run = ["run", "--problem", problem, *chosen, "--seeds", seeds, "--jobs", cores, "--out", out or folder, *extra]
        return measure(built("src/RobustBO.Cli") + run, cores)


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


def row(work, ours, peer, ratio, least=None, most=None):
    target = f"at least {least}" if least else f"at most {most}" if most else ""
    verdict = "" if not target else "met" if (least or 0) <= ratio <= (most or ratio) else "MISSED"
    print(f"| {work} | {ours} | {peer} | {ratio:.3g} | {target} | {verdict} |", flush=True)


def runs():
    for variant in ("REF", "SMCS", "MMCU", "MMCS"):
        ours, peer = study("analytic-4d", [variant]).cpu, numpy_seconds(variant)
        row(f"analytic-4d {variant}, CPU", f"{ours:.2f} s", f"NumPy {peer:.1f} s", peer / ours, least=10)
    ours, peer = study("analytic-4d", ["auto"]).cpu, numpy_seconds("MMCS")
    row("analytic-4d auto, CPU", f"{ours:.2f} s", f"NumPy MMCS {peer:.1f} s", peer / ours, least=2)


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
            row(f"{name}, n = {n}", speed(ours), f"OpenBLAS {speed(peer)}", peer / ours, least=0.7)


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
            f"scikit-learn {peer:.2f} s, log L {theirs:.2f}", peer / ours if likelihood >= theirs - 0.005 else 0, least=5)


def twin():
    ours, peer = figures("twin")
    row("one rotor MMCS step, 750 observations", f"{ours:.3f} s", f"plain twin {peer:.1f} s", peer / ours, least=30)


def rotor():
    one, two, peer = study("rotor-meanline", ["MMCS"]), study("rotor-meanline", ["MMCS"], cores=2), numpy_seconds("MMCS")
    row("rotor MMCS run", f"{one.wall:.0f} s", f"NumPy analytic-4d MMCS {peer:.1f} s", one.wall / peer, most=6)
    row("its memory, GB", f"{one.megabytes:.0f} MB", "", one.megabytes / 1024, most=1)
    row("the same on two cores", f"{two.wall:.0f} s", f"one core {one.wall:.0f} s", one.wall / two.wall, least=1.5)


def cores():
    one, two = (study("analytic-4d", ["REF", "SMCS", "MMCU", "MMCS"], seeds=8, cores=count).wall for count in (1, 2))
    row("a study of 32 runs on two cores", f"{two:.1f} s", f"one core {one:.1f} s", one / two, least=1.8)


def growth():
    usual = (60, 300, 2)
    for variant in ("SMCS", "MMCS"):
        (base,) = figures("step", variant, *usual)
        for index, name in enumerate(("observations", "samples", "constraints")):
            (large,) = figures("step", variant, *(size * 10 if i == index else size for i, size in enumerate(usual)))
            row(f"{variant} step, 10 times the {name}", f"{large * 1e3:.0f} ms", f"{base * 1e3:.1f} ms", large / base)


def seeds():
    brief = ["--budget", 0, "--set", "search=continuous"]
    with tempfile.TemporaryDirectory() as folder:
        few, many = (study("analytic-2d", ["REF"], count, extra=brief, out=f"{folder}/{count}") for count in (1000, 10_000))
        row("10 times the seeds, time", f"{many.wall:.0f} s", f"{few.wall:.1f} s", many.wall / few.wall)
        row("10 times the seeds, memory", f"{many.megabytes:.0f} MB", f"{few.megabytes:.0f} MB", many.megabytes / few.megabytes)
        summary = measure(built("src/RobustBO.Cli") + ["summary", f"{folder}/10000"])
        row("summary of 10,000 runs, GB", f"{summary.megabytes:.0f} MB, {summary.wall:.0f} s", "", summary.megabytes / 1024, most=1)


SECTIONS = {section.__name__: section for section in (runs, dense, process, twin, rotor, cores, growth, seeds)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("baseline", type=Path)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    OPTIONS = parser.parse_args()
    if unknown := set(OPTIONS.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(unknown)}")
    warnings.simplefilter("ignore")
    for project in ("src/RobustBO.Cli", "tools/RobustBO.Benchmarks"):
        subprocess.run(["dotnet", "build", ROOT / project, "-c", "Release", "-v", "q"], check=True, stdout=sys.stderr)
    processor = next(line for line in open("/proc/cpuinfo") if line.startswith(("model name", "CPU part"))).split(":")[1].strip()
    openblas = next(library for library in threadpool_info() if library["internal_api"] == "openblas")
    print(f"{processor}, {len(CORES)} cores; OpenBLAS {openblas['version']} ({openblas['architecture']})\n")
    print("| work | RobustBO | against | ratio | target | |\n| --- | --- | --- | --- | --- | --- |")
    for name in OPTIONS.sections or SECTIONS:
        SECTIONS[name]()
