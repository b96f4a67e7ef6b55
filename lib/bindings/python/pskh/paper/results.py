"""What a table or figure comes to: curves, and how far they lie from the paper's."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from math import inf
from pathlib import Path

from .._arguments import Reals

Row = dict[str, str | float | bool | None]

COLUMNS = "result", "series", "measure", "libpskh", "paper", "deviation", "limit", "verdict"


@dataclass(frozen=True)
class Curve:
    """Points, and the 95 % intervals of their y where they have any."""

    x: Reals
    y: Reals
    low: Reals | None = None
    high: Reals | None = None


@dataclass(frozen=True)
class Series:
    """Our curve and the paper's points for one set-up. `color` counts through the palette."""

    name: str
    ours: Curve | None
    paper: Curve | None
    color: int
    dashed: bool = False


@dataclass(frozen=True)
class Panel:
    """One pair of axes. The names are those of the CSV columns."""

    title: str
    x_name: str
    y_name: str
    series: Sequence[Series]


@dataclass(frozen=True)
class Deviation:
    """The point at which a series differs most from the paper.

    `deviation` is ours less the paper's, and must lie from `lowest` to `highest`. Without either limit it is
    only reported. `uncertainty` is half the width of its 95 % interval.
    """

    result: str
    series: str
    measure: str
    ours: float
    paper: float
    deviation: float
    unit: str
    lowest: float = -inf
    highest: float = inf
    uncertainty: float = 0

    def excess(self, quick: bool) -> float:
        """How far it lies outside its limits. A quick run is allowed three standard errors more."""
        allowance = 3 * self.uncertainty / 1.96 if quick else 0
        return max(self.lowest - self.deviation, self.deviation - self.highest) - allowance

    def holds(self, quick: bool) -> bool | None:
        """Whether it is within its limits; None if it has none."""
        return None if (self.lowest, self.highest) == (-inf, inf) else bool(self.excess(quick) <= 0)

    def row(self, quick: bool) -> Row:
        """Its fields and its verdict, for CSV and JSON."""
        fields = {name: None if value in (-inf, inf) else value for name, value in asdict(self).items()}
        return fields | {"holds": self.holds(quick)}

    def cells(self, quick: bool) -> list[str]:
        """Its text under each of COLUMNS."""
        digits = ".3f" if self.unit == "bit" else ".2f" if self.unit else ".4f" if self.paper % 1 else ".0f"
        spread = f" ± {self.uncertainty:{digits}}" if self.uncertainty else ""
        return [
            self.result,
            self.series,
            self.measure,
            f"{self.ours:{digits}}",
            f"{self.paper:{digits}}",
            f"{self.deviation:+{digits}}{spread} {self.unit}".strip(),
            self._limit(),
            {True: "holds", False: "FAILS", None: ""}[self.holds(quick)],
        ]

    def _limit(self) -> str:
        if self.lowest == -inf:
            return "" if self.highest == inf else f"≤ {self.highest:+g}"
        return f"≥ {self.lowest:+.2g}" if self.highest == inf else f"±{self.highest:g}"


def worst(deviations: Sequence[Deviation], quick: bool) -> Deviation:
    """Picks one that fails if there is any, and then the one that is furthest towards or past its limits."""
    return max(deviations, key=lambda deviation: (not deviation.holds(quick), deviation.excess(quick=False)))


@dataclass(frozen=True)
class Section:
    """A table or a figure. `name` is also the stem of its files."""

    name: str
    title: str
    note: str
    panels: Sequence[Panel] = field(default_factory=list)
    deviations: Sequence[Deviation] = field(default_factory=list)


@dataclass(frozen=True)
class Report:
    """The outcome of `reproduce`. `page` is the HTML file."""

    page: Path
    sections: Sequence[Section] = field(repr=False)
    quick: bool

    @property
    def deviations(self) -> list[Row]:
        """One row for each comparison. Its "holds" is None if the comparison has no limit."""
        return [deviation.row(self.quick) for deviation in self._all()]

    @property
    def holds(self) -> bool:
        """Whether every comparison is within its limits."""
        return all(deviation.holds(self.quick) is not False for deviation in self._all())

    def summary(self) -> str:
        """One sentence on how many comparisons hold."""
        verdicts = [deviation.holds(self.quick) for deviation in self._all()]
        held = f"{verdicts.count(True)} of {len(verdicts) - verdicts.count(None)} comparisons hold"
        return held + (", with the statistical error of a quick run allowed for." if self.quick else ".")

    def text(self) -> str:
        """The deviations as a readable table."""
        rows = [COLUMNS, *(deviation.cells(self.quick) for deviation in self._all())]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, "", self.summary(), f"The page is {self.page}"])

    def _all(self) -> list[Deviation]:
        return [deviation for section in self.sections for deviation in section.deviations]
