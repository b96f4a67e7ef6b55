"""Figures as Markdown."""

from dataclasses import dataclass, field

KERNEL_NAMES = {"avx512": "AVX-512", "avx2": "AVX2", "neon": "NEON", "portable": "portable"}
MISS = "**(missed)**"


@dataclass
class Table:
    title: str
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return f"### {self.title}\n\n" + "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def digits(value: float) -> str:
    """Three significant digits, without an exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:.{0 if rounded >= 100 else 1 if rounded >= 10 else 2 if rounded >= 1 else 3}f}"


def rate(value: float) -> str:
    scale, prefix = next(
        unit for unit in [(1e9, " G"), (1e6, " M"), (1e3, " k"), (0, "")] if value >= unit[0]
    )
    return digits(value / (scale or 1)) + prefix


def percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def judged(text: str, holds: bool) -> str:
    return text if holds else f"{text} {MISS}"
