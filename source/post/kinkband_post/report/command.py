"""Write an HTML report with figures and a table of the bands."""
from argparse import ArgumentParser, Namespace

from .. import options
from ..bands import analyse_bands
from ..results.layers import trace_layers
from ..results.limit_points import LimitPoints
from ..results.load_curve import load_curve
from ..results.run import read_run
from ..units import UNIT_SYSTEMS
from .chapters import BAND_FILE, Chapters
from .page import Chapter, write_page
from .wording import lead

OPTIONAL_FIGURES = ("bands", "slip", "displacement", "green_lagrange_strain",
                    "euler_almansi_strain", "cauchy_stress", "contact", "evolution", "mesh")


def add_arguments(parser: ArgumentParser) -> None:
    options.add_result_folder(parser, "report")
    options.add_loaded_boundary(parser)
    options.add_field_view(parser)
    parser.add_argument("--through", nargs=2, metavar=("X", "Y"), type=options.finite_number,
                        help="measure bands along the layers through this point of the "
                        "undeformed body (default: its centre)")
    parser.add_argument("--band-threshold", metavar="SLIP", type=options.positive_number,
                        help="the slip that makes a band (default: 5%% of the largest)")


def execute(arguments: Namespace) -> None:
    run = read_run(arguments.directory)
    curve = load_curve(run, arguments.boundary, arguments.component)
    analysis = None
    if run.frames:
        analysis = analyse_bands(run, arguments.time, arguments.through, arguments.band_threshold)

    folder = options.output_folder(arguments)
    # Files of an earlier report that this one does not replace would pass for current ones.
    for name in [BAND_FILE] + [f"{figure}.{kind}" for figure in OPTIONAL_FIGURES
                               for kind in ("png", "pdf")]:
        (folder / name).unlink(missing_ok=True)

    chapters = Chapters(run, UNIT_SYSTEMS[arguments.units], folder)
    if analysis:
        layers = trace_layers(analysis.section, arguments.layers)
        views = [chapters.bands(analysis, layers), chapters.fields(analysis, layers)]
    else:
        views = [Chapter("Fields", "The folder holds no field files, so there are no pictures "
                         "of the body and no band table. Output/Field interval controls them.")]
    page = folder / "index.html"
    limits = LimitPoints(run, curve)
    jumps = [chapters.jumps(limits)] if limits.jumps else []
    write_page(page, run, lead(run, curve, chapters.units), chapters.facts(curve),
               [chapters.load(curve, analysis), *jumps, *views, chapters.energy(), chapters.solver()])
    print(f"Report: {page}")
