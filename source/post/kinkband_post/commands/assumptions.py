"""kinkband-post assumptions."""
import math
from argparse import ArgumentParser, Namespace

from kinkband.errors import ToolError
from kinkband.study.assumptions import vary_assumptions

from .. import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, "assumptions")
    options.add_jobs(parser)


def execute(arguments: Namespace) -> None:
    folder = options.case_folder(arguments)
    sensitivity = vary_assumptions(options.solver_of(arguments), folder, arguments.jobs,
                                   options.tell)
    options.tell(sensitivity.write(folder))
    if any(math.isnan(result) for effect in sensitivity.effects for result in effect.results):
        raise ToolError("some runs have given no result, and the chart has gaps.")
