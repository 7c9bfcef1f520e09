"""Meshes the bracket, solves plate.inp in CalculiX and prints the peak stress.

Usage: python3 solve.py ROOT TIP HOLE [ROWS], in a folder that holds the filled plate.inp.
"""
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

Point = tuple[float, float]

LENGTH = 200.0
MIDDLE = LENGTH / 2
ROWS = int(sys.argv[4]) if len(sys.argv) > 4 else 3  # elements across the half depth; the mesh has 6 ROWS² of them
STEPS = 2 * ROWS  # an eight-node element spans two steps of the grid
CORNERS_THEN_MIDSIDES = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))


@dataclass(frozen=True)
class Bracket:
    """The half above the axis, in three patches that are each mapped from the unit square (s, t)."""

    root: float
    tip: float
    hole: float  # the diameter over the depth at mid-length

    def top(self, x: float) -> float:
        return (self.root + (self.tip - self.root) * x / LENGTH) / 2

    @property
    def reach(self) -> float:
        """How far the patch around the hole extends to either side of its centre."""
        return 1.2 * self.top(MIDDLE)

    def near_root(self, s: float, t: float) -> Point:
        x = s * (MIDDLE - self.reach)
        return x, t * self.top(x)

    def near_tip(self, s: float, t: float) -> Point:
        x = LENGTH - (1 - s) * (MIDDLE - self.reach)
        return x, t * self.top(x)

    def around_hole(self, s: float, t: float) -> Point:
        """s runs over the hole from the root's side; t runs outwards, in steps that grow, since stress peaks at the rim."""
        x = MIDDLE + self.reach * max(-1, min(1, 4 * s - 2))
        y = self.top(x) * min(1, 4 * s, 4 - 4 * s)
        radius, out = self.hole * self.top(MIDDLE), t * (1 + t) / 2
        rim = MIDDLE - radius * math.cos(math.pi * s), radius * math.sin(math.pi * s)
        return rim[0] + out * (x - rim[0]), rim[1] + out * (y - rim[1])


def write_mesh(bracket: Bracket) -> None:
    """Writes the two files that plate.inp includes."""
    nodes: list[Point] = []

    def node(point: Point) -> int:
        """Patches share the nodes on their borders."""
        for number, known in enumerate(nodes, 1):
            if math.dist(known, point) < 1e-7:
                return number
        nodes.append(point)
        return len(nodes)

    patches = (bracket.near_root, STEPS), (bracket.around_hole, 4 * STEPS), (bracket.near_tip, STEPS)
    elements = [[node(patch((i + a) / steps, (j + b) / STEPS)) for a, b in CORNERS_THEN_MIDSIDES]
                for patch, steps in patches for i in range(0, steps, 2) for j in range(0, STEPS, 2)]
    root, tip = ([node((x, k / STEPS * bracket.top(x))) for k in range(STEPS + 1)] for x in (0.0, LENGTH))
    axis = [number for number, (_, y) in enumerate(nodes, 1) if abs(y) < 1e-7]

    lines = ["*NODE", *(f"{number}, {x:.9f}, {y:.9f}" for number, (x, y) in enumerate(nodes, 1))]
    lines += ["*ELEMENT, TYPE=CPS8, ELSET=PLATE", *(", ".join(map(str, [k, *each])) for k, each in enumerate(elements, 1))]
    for name, members in ("AXIS", axis), ("ROOT", root[1:]), ("PIN", root[:1]), ("TIP", tip[:1]):
        lines += [f"*NSET, NSET={name}", *map(str, members)]
    Path("mesh.inp").write_text("\n".join(lines) + "\n")

    # The shear at each end is parabolic. By Simpson's rule the nodes' shares add up to a half, for half of the plate.
    simpson = [1, *[4, 2] * (ROWS - 1), 4, 1]
    shares = [weight / (3 * STEPS) * 0.75 * (1 - (k / STEPS) ** 2) for k, weight in enumerate(simpson)]
    Path("shear.inp").write_text("".join(
        f"{number}, 2, {sign * share:.12f}\n" for end, sign in ((root, -1), (tip, 1)) for number, share in zip(end, shares)))


def von_mises(record: str) -> float:
    """From a node's line in the results, which holds six components in fields of 12 characters."""
    xx, yy, zz, xy, yz, zx = (float(record[start:start + 12]) for start in range(13, 85, 12))
    return math.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy ** 2 + yz ** 2 + zx ** 2))


def peak_stress() -> float:
    block = Path("plate.frd").read_text().split(" -4  STRESS")[1].split("\n -3")[0]
    return max(von_mises(line) for line in block.splitlines() if line.startswith(" -1"))


if __name__ == "__main__":
    write_mesh(Bracket(*map(float, sys.argv[1:4])))
    subprocess.run(["ccx", "plate"], stdin=subprocess.DEVNULL, check=True)
    print("peak stress", peak_stress())
