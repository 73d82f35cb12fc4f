"""Measured, simulated and difference, side by side."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ..arrays import Floats, root_mean_square
from ..figures import ROUND_OFF, literal, new_figure, save_figure
from ..results.run import Run
from ..tables import Cell, Table
from .matching import MatchedFields, match_fields
from .measured import MeasuredField

SQUARE = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
COLOURED_PERCENTILE = 99.5  # A few false matches should not take all the colours.


@dataclass(frozen=True)
class FieldComparison:
    source: MeasuredField
    fields: MatchedFields

    @classmethod
    def of(cls, source: MeasuredField, run: Run) -> "FieldComparison":
        return cls(source, match_fields(source, run, run.frame_at(source.options.time).time))

    def write(self, folder: Path) -> str:
        """Returns the text for the console."""
        name, fields, table = self.source.path.stem, self.fields, self.table()
        table.write_csv(folder / f"{name}-comparison.csv")
        Table([f"{kind}{axis} (mm)" for kind in ("", "measured ", "simulated ")
               for axis in fields.axis_names],
              np.hstack([fields.points, fields.measured, fields.simulated]).tolist()
              ).write_csv(folder / f"{name}-points.csv")
        pictures = [save_figure(self.figure(), folder, f"{name}-comparison"),
                    save_figure(self.strain_figure(), folder, f"{name}-strains")]
        return "\n".join([*self.source.notes, *fields.notes,
                          f"The simulated field is that at {fields.time:.6g} s (--time).",
                          f"\n{table.as_text()}\n\nFigures: {pictures[0]}, {pictures[1]}"])

    def table(self) -> Table:
        fields = self.fields
        misfit = root_mean_square(fields.difference)
        signal = root_mean_square(fields.measured - fields.measured.mean(axis=0))
        rows: list[list[Cell]] = [
            ["points", len(fields.points)], ["misfit, rms (mm)", misfit],
            ["misfit, rms (% of measured)", 100 * misfit / signal if signal else None],
            ["misfit, largest (mm)", float(np.abs(fields.difference).max())]]
        rows += [[f"misfit along {axis}, rms (mm)", root_mean_square(values)]
                 for axis, values in zip(fields.axis_names, fields.difference.T)]
        return Table(["quantity", "value"], rows)

    def figure(self) -> Figure:
        fields = self.fields
        return self._panels([f"Displacement {axis} (mm)" for axis in fields.axis_names],
                            fields.measured, fields.simulated)

    def strain_figure(self) -> Figure:
        fields = self.fields
        first, second = fields.axis_names
        return self._panels([f"Green–Lagrange strain {pair}"
                             for pair in (2 * first, 2 * second, first + second)],
                            fields.strain(fields.measured), fields.strain(fields.simulated))

    def _panels(self, labels: list[str], measured: Floats, simulated: Floats) -> Figure:
        fields = self.fields
        width, height = np.ptp(fields.points, axis=0) + fields.spacing
        aspect = float(np.clip(height / width, 0.2, 3))
        panel = min(2.1, 2.8 / aspect)
        figure = new_figure(3 * max(panel, 1.2) + 1.8, len(labels) * (panel * aspect + 0.2) + 0.9)
        grid = figure.subplots(len(labels), 3, sharex=True, sharey=True)
        squares = fields.points[:, None] + fields.spacing * SQUARE
        for row, label, first, second in zip(grid, labels, measured.T, simulated.T):
            reach = np.percentile(np.abs(np.nan_to_num([first, second])), COLOURED_PERCENTILE)
            scale = Normalize(-max(reach, ROUND_OFF), max(reach, ROUND_OFF))
            for axes, values in zip(row, (first, second, second - first)):
                cells = axes.add_collection(PolyCollection(
                    squares, array=values, cmap="RdBu_r", norm=scale, edgecolors="face",
                    linewidths=0.2, rasterized=True))
                axes.autoscale(tight=True)
                axes.set(aspect="equal", facecolor="#909090", xlabel=f"{fields.axis_names[0]} (mm)",
                         ylabel=f"{fields.axis_names[1]} (mm)")
                axes.label_outer()
            figure.colorbar(cells, ax=row, label=label, extend="both")
        for axes, title in zip(grid[0], ("Measured", "Simulated", "Simulated − measured")):
            axes.set_title(title)
        figure.suptitle(literal(f"{self.source.path.name} at {fields.time:.4g} s"), fontsize=9)
        return figure
