"""The HTML page. It embeds its pictures, so that it can be sent on alone."""
import base64
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

import jinja2
from matplotlib.figure import Figure

from ..figures import save_figure
from ..results.run import Run
from ..tables import Table, format_cell


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    base64_png: str


@dataclass
class Chapter:
    title: str
    text: str = ""
    pictures: list[Picture] = field(default_factory=list)
    table: Optional[Table] = None
    table_file: str = ""


def make_picture(figure: Figure, folder: Path, name: str, caption: str) -> Picture:
    png = save_figure(figure, folder, name).read_bytes()
    return Picture(name, caption, base64.b64encode(png).decode())


def write_page(path: Path, run: Run, lead: str, facts: dict[str, str],
               chapters: list[Chapter]) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters["cell"] = format_cell
    parameters = run.directory / "parameters.prm"
    page = environment.get_template("page.html").render(
        name=run.name, summary=run.summary, lead=lead, facts=facts, chapters=chapters,
        parameters=parameters.read_text("utf-8", "replace") if parameters.is_file() else "")
    path.write_text(page, encoding="utf-8", errors="replace")
