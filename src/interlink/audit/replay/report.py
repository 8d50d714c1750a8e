"""What a replay found."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from interlink.files import atomic_path, write_text

VERDICT, PRESSURES = "replay.json", "replay.parquet"


@dataclass(frozen=True)
class Accuracy:
    """How one wind level was simulated.

    `last_move` is what the last doubling of steps and segments changed, as a share of pressure. `mass_error`
    is a share of the stock, and None where a held pressure lets gas in and out.
    """

    steps_per_period: int
    segments: int
    last_move: float
    mass_error: float | None


@dataclass(frozen=True, eq=False)
class ReplayReport:
    """`nodes` has a row per wind level and node, and `pressures` one per wind level, node and step.

    `outside` and `tolerance` are shares of the limit. An interval's re-dispatch is the level `redispatch`.
    """

    nodes: pd.DataFrame
    pressures: pd.DataFrame
    accuracy: dict[str, Accuracy]
    tolerance: float
    notes: tuple[str, ...] = ()

    @property
    def outside(self) -> float:
        """The furthest that any pressure is outside a limit."""
        return float(self.nodes["outside"].max())

    @property
    def passed(self) -> bool:
        return self.outside <= self.tolerance

    def describe(self) -> str:
        """Each node that leaves its limits, then how the day was simulated, and the verdict."""
        lines = []
        for wind, accuracy in self.accuracy.items():
            nodes = self.nodes[(self.nodes["wind"] == wind) & (self.nodes["outside"] >= 5e-6)]
            lines.append(
                f"{wind if wind == 'redispatch' else f'{wind} wind'}: {accuracy.segments} segments, "
                f"{accuracy.steps_per_period} steps a period; half as many differ by {accuracy.last_move:.3%}"
            )
            lines += [_line(row) for row in nodes.sort_values("outside", ascending=False).itertuples()]
        verdict = (
            f"Replay {'passed' if self.passed else 'failed'}: pressure is at most {self.outside:.3%} "
            f"outside its limits, and the tolerance is {self.tolerance:.3%}."
        )
        return "\n".join([*lines, *self.notes, verdict])

    def as_dict(self) -> dict[str, Any]:
        """The form stored in `replay.json`."""
        return {
            "passed": self.passed,
            "outside": self.outside,
            "tolerance": self.tolerance,
            "nodes": self.nodes.to_dict("records"),
            "accuracy": {wind: asdict(accuracy) for wind, accuracy in self.accuracy.items()},
            "notes": list(self.notes),
        }

    def save(self, folder: str | Path) -> None:
        """Write `replay.json` to `folder`, and the simulated pressures as `replay.parquet`."""
        with atomic_path(Path(folder) / PRESSURES) as temporary, temporary.open("wb") as file:
            self.pressures.to_parquet(file, index=False)
        text = json.dumps(self.as_dict(), indent=2, ensure_ascii=False, allow_nan=False)
        write_text(Path(folder) / VERDICT, text + "\n")


def _line(row: Any) -> str:
    side = "below" if row.pressure < row.limit else "above"
    return (
        f"  {row.node}: {row.outside:.3%} {side} its limit in period {row.period} "
        f"({row.pressure:.6g} against {row.limit:.6g}); outside for {row.hours_outside:.2f} h"
    )
