"""kinkband-post report."""
from argparse import ArgumentParser, Namespace

from kinkband.bands import analyse_bands
from kinkband.report.document import write_report
from kinkband.results.load_curve import load_curve
from kinkband.results.run import read_run

from .. import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_result_folder(parser, "report")
    options.add_loaded_boundary(parser)
    options.add_field_view(parser)
    parser.add_argument("--through", nargs=2, metavar=("X", "Y"), type=options.finite_number,
                        help="measure bands along the layers through this point of the "
                        "undeformed body (default: its centre)")
    parser.add_argument("--band-threshold", metavar="SLIP", type=options.positive_number,
                        help="the slip that makes a band (default: 5%% of the largest)")
    parser.add_argument("--frames", metavar="N", type=options.positive_integer, default=100,
                        help="the most saved fields on the slider (default: 100)")


def execute(arguments: Namespace) -> None:
    run = read_run(arguments.directory)
    curve = load_curve(run, arguments.boundary, arguments.component)
    analysis = None
    if run.frames:
        analysis = analyse_bands(run, arguments.time, arguments.through, arguments.band_threshold)
    page = write_report(run, curve, analysis, options.output_folder(arguments),
                        options.units_for(run, arguments), arguments.layers, arguments.frames)
    print(f"Report: {page}")
