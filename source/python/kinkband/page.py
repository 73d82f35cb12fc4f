"""An HTML page. It embeds its pictures, so that it can be sent on alone."""
import base64
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

import jinja2
from matplotlib.figure import Figure

from .figures import save_figure
from .tables import Table, format_cell


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    base64_png: str


@dataclass(frozen=True)
class Slide:
    label: str
    base64_png: str
    right: float
    up: float
    """The marker's place on the curve's picture, as shares of its size."""


@dataclass(frozen=True)
class Slider:
    curve_base64_png: str
    slides: list[Slide]
    start: int


@dataclass
class Chapter:
    title: str
    text: str = ""
    pictures: list[Picture] = field(default_factory=list)
    table: Optional[Table] = None
    table_file: str = ""
    slider: Optional[Slider] = None


def make_picture(figure: Figure, folder: Path, name: str, caption: str) -> Picture:
    png = save_figure(figure, folder, name).read_bytes()
    return Picture(name, caption, base64.b64encode(png).decode())


@dataclass(frozen=True)
class Page:
    title: str
    lead: str
    notices: list[str]
    facts: dict[str, str]
    chapters: list[Chapter]
    parameters: str

    def write(self, path: Path) -> Path:
        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True,
            undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
        environment.filters["cell"] = format_cell
        text = environment.get_template("page.html").render(vars(self))
        path.write_text(text, encoding="utf-8", errors="replace")
        return path
