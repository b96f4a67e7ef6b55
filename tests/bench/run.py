"""Measures libpskh beside other libraries, for docs/performance.md.

The exit status is 1 if a program fails or results differ. A missed floor is only marked.
"""

import argparse
import platform
import re
import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path

from bursts import Bursts
from codes import Coding
from comparisons import Comparisons
from decoders import Decoders
from machine import Machine, ProgramError
from siblings import Siblings
from tables import KERNEL_NAMES
from targets import Targets
from wide import WideLinks


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="a name or pattern, such as t2 or 'ml*' (all)")
    parser.add_argument("--list", action="store_true", help="name the rows")
    parser.add_argument("--alone", action="store_true", help="leave out the peers")
    parser.add_argument("--sionna", action="store_true", help="install Sionna (6 GB), for later runs too")
    parser.add_argument(
        "--srsran", type=Path, metavar="FOLDER", help="a checkout of srsRAN Project, as a peer"
    )
    parser.add_argument("--aff3ct", type=Path, metavar="FOLDER", help="a checkout of AFF3CT 3.0, as a peer")
    parser.add_argument("--kernels", action="append", choices=KERNEL_NAMES, help="(avx512 and avx2)")
    parser.add_argument("--rounds", type=int, default=5, choices=range(1, 100), metavar="N", help="(5)")
    return parser.parse_intermixed_args()


def runs_here(machine: Machine, kernels: str) -> bool:
    try:
        machine.run([machine.programs / "bench_pskh", "peak"], kernels, rounds=0)
    except ProgramError:
        return False
    return True


def find_sionna(environment: Path, *, install: bool) -> Path | None:
    """It has an environment of its own, so that PyTorch stays out of the one that the checks use."""
    python = environment / "bin" / "python"
    if install:
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "sionna-no-rt"], check=False)
    return python if python.exists() else None


def describe(machine: Machine) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    peers = [f"{name} {version}".strip() for name, version in machine.versions.items()]
    return f"Measured on {model[1] if model else platform.machine()}" + (
        f", beside {', '.join(peers)}." if peers else "."
    )


def measure(arguments: argparse.Namespace, machine: Machine) -> None:
    wanted = arguments.kernels or ["avx512", "avx2"]
    machine.kernel_sets = [kernels for kernels in wanted if runs_here(machine, kernels)]
    if not machine.kernel_sets:
        sys.exit(f"bench: {' and '.join(wanted)} cannot run here; choose with --kernels")
    sionna = find_sionna(machine.programs / "sionna", install=arguments.sionna)
    comparisons, targets = Comparisons(machine, not arguments.alone, sionna), Targets(machine)
    coding = Coding(comparisons, targets)
    decoders = Decoders(coding, {"srsRAN": arguments.srsran, "AFF3CT": arguments.aff3ct})
    rows = comparisons.rows() | targets.rows() | coding.rows() | decoders.rows()
    rows |= Bursts(comparisons, targets).rows() | WideLinks(comparisons, targets).rows()
    siblings = Siblings(machine)
    rows |= siblings.rows()
    if arguments.list:
        print(*rows)
        return
    for pattern in arguments.rows:
        if not any(fnmatch(name, pattern) for name in rows):
            sys.exit(f"bench: no row is named {pattern}; there are {' '.join(rows)}")

    for name, row in rows.items():
        if any(fnmatch(name, pattern) for pattern in arguments.rows or ["*"]):
            print(name, file=sys.stderr)
            try:
                row()
            except ProgramError as error:
                machine.failures.append(f"{name} failed: {error}")
    tables = [comparisons.speeds, decoders.table, targets.defaults, comparisons.shares]
    tables += [targets.frames, targets.others, siblings.table, siblings.kernels]
    print(describe(machine) + "\n", *(table for table in tables if table.rows), *machine.failures, sep="\n")


def main() -> int:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="pskh-bench-") as folder:
        machine = Machine(arguments.build.resolve() / "tests" / "bench", Path(folder), arguments.rounds)
        measure(arguments, machine)
    return 1 if machine.failures else 0


if __name__ == "__main__":
    sys.exit(main())
