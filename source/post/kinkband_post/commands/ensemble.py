"""kinkband-post ensemble."""
from argparse import ArgumentParser, Namespace

from kinkband.ensemble import run_ensemble
from kinkband.errors import ToolError
from kinkband.results.strengths import SUMMARY_KEYS

from .. import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, "ensemble")
    parser.add_argument("--samples", metavar="N", type=options.positive_integer, required=True,
                        help="how many; a larger number later adds to them")
    parser.add_argument("--first-seed", metavar="N", type=options.positive_integer, default=1,
                        help="the seed of the first sample (default: 1)")
    parser.add_argument("--quantity", choices=SUMMARY_KEYS, default="strength",
                        help="the measure of each sample (default: strength)")
    options.add_jobs(parser)


def execute(arguments: Namespace) -> None:
    ensemble = run_ensemble(options.solver_of(arguments), arguments.samples,
                            options.case_folder(arguments), arguments.first_seed, arguments.jobs,
                            options.tell, arguments.quantity)
    print(f"\n{ensemble.table().as_text()}\n", ensemble.conclusion(),
          *(f"Warning: {text}" for text in ensemble.warnings()),
          f"Page: {ensemble.folder / 'ensemble.html'}", sep="\n")
    if failures := sum(sample.status == "failed" for sample in ensemble.samples):
        raise ToolError(f"{failures} of the runs did not finish.")
