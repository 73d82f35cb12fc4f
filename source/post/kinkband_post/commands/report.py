"""kinkband-post report."""
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Union

from kinkband.report.document import ReportOptions, write_report
from kinkband.report.views import parse_cut
from kinkband.results.load_curve import load_curve
from kinkband.results.run import Run, read_run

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
    parser.add_argument("--cut", metavar="AXIS[=PLACE]", type=parse_cut,
                        help="cut a 3D body across this axis, such as z or z=1.5 (default: a thin "
                        "plate in its plane, and any other body in the plane of its slip)")
    parser.add_argument("--whole", action="store_true", help="do not zoom on a slender body")
    parser.add_argument("--baseline", action="append", default=[], metavar="SECTION/NAME=VALUE",
                        help="give the knockdown against the same case with this change, which "
                        "is run for that; or against another result folder")
    parser.add_argument("--assumptions", action="store_true",
                        help="run the case at both ends of each assumption's range")
    options.add_jobs(parser)


def execute(arguments: Namespace) -> None:
    run = read_run(arguments.directory)
    curve = load_curve(run, arguments.boundary, arguments.component)
    chosen = ReportOptions(arguments.time, arguments.through, arguments.band_threshold,
                           arguments.layers, arguments.frames, arguments.cut, arguments.whole,
                           _baseline(arguments.baseline), arguments.assumptions, arguments.jobs,
                           options.tell)
    folder = options.output_folder(arguments)
    page = write_report(run, curve, folder, options.units_for(run, arguments), chosen)
    print(f"First page: {folder / 'answer.pdf'}\nReport: {page}")


def _baseline(texts: list[str]) -> Union[Run, dict[str, str]]:
    if len(texts) == 1 and ("=" not in texts[0] or Path(texts[0]).is_dir()):
        return read_run(texts[0])
    return options.settings_of(texts, "--baseline")
