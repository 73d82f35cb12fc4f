"""An HTML page. It embeds its pictures, so that it can be sent on alone."""
import base64
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Callable, Optional, Sequence, Union

import jinja2
from matplotlib.figure import Figure

from .figures import save_figure
from .tables import Table, format_cell
from .workers import do_all


@dataclass(frozen=True)
class Picture:
    """It is drawn when its page is written, and saved beside that as NAME.png and NAME.pdf."""
    name: str
    caption: str
    draw: Callable[[], Figure]

    @property
    def pdf_file(self) -> str:
        return f"{self.name}.pdf"

    def save(self, folder: Path) -> Path:
        """Returns the PNG file."""
        return save_figure(self.draw(), folder, self.name)


@dataclass(frozen=True)
class SelfSavingPicture:
    """A picture with a function of its own that writes it, and returns its PNG file."""
    name: str
    caption: str
    save: Callable[[Path], Path]
    pdf_file: str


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


@dataclass(frozen=True)
class SliderPlan:
    """The jobs that draw a slider's parts, and what puts their outcomes together."""
    jobs: list[Callable[[], Any]]
    assemble: Callable[[list[Any]], Slider]


@dataclass
class Chapter:
    title: str
    text: str = ""
    pictures: Sequence[Union[Picture, SelfSavingPicture]] = field(default_factory=list)
    table: Optional[Table] = None
    table_file: str = ""
    slider: Optional[SliderPlan] = None
    facts: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Page:
    title: str
    lead: str
    notices: list[str]
    facts: dict[str, str]
    chapters: list[Chapter]
    parameters: str
    answer: Optional[Chapter] = None
    """Its pictures, text and table complete the first screen, which then prints as one page."""

    def write(self, path: Path) -> Path:
        pictures = [picture for chapter in filter(None, [self.answer, *self.chapters])
                    for picture in chapter.pictures]
        plans = [chapter.slider for chapter in self.chapters if chapter.slider]
        jobs: list[Callable[[], Any]] = [job for plan in plans for job in plan.jobs]
        jobs += [partial(picture.save, path.parent) for picture in pictures]
        outcomes = iter(do_all(jobs))
        sliders = [plan.assemble([next(outcomes) for _ in plan.jobs]) for plan in plans]

        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True,
            undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
        environment.filters["cell"] = format_cell
        text = environment.get_template("page.html").render(
            vars(self), slider=next(iter(sliders), None),
            base64_pngs={picture.name: base64.b64encode(file.read_bytes()).decode()
                         for picture, file in zip(pictures, outcomes)})
        path.write_text(text, encoding="utf-8", errors="replace")
        return path
