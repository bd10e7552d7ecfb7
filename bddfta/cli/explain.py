"""`bddfta explain`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import asdict

from bddfta.api.lessons import check_product, explain
from bddfta.api.results import Result
from bddfta.cli import status
from bddfta.cli.draw import write_drawing
from bddfta.cli.model_options import add_limit_arguments, add_model_arguments, chosen_problems
from bddfta.cli.output import add_output_arguments, chosen_format, write_report
from bddfta.errors import InputError
from bddfta.report.document import Block
from bddfta.report.drawing.pictures import LESSON_PICTURES, PICTURE_FORMATS
from bddfta.report.lessons.report import check_report, lesson_report
from bddfta.teaching.checking import ProductCheck
from bddfta.teaching.lessons import METHODS, Explanation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add = parser.add_argument_group("what to explain").add_argument
    add("--method", choices=METHODS, help="work through this algorithm")
    add("--order", metavar="EVENTS", help='the order of the events, such as "L,V,I,R"')
    add("--family", metavar="NAME", help="for inclusion-exclusion (default: prime-implicants)")
    add("--product", metavar="EVENTS", help='say what a product such as "L ~V R" is to the tree')
    add_limit_arguments(parser)
    add_output_arguments(parser, ("text", "json", "html", *PICTURE_FORMATS))


def run(arguments: argparse.Namespace) -> int:
    method, order, family = arguments.method, arguments.order, arguments.family
    if method is None and (arguments.product is None or order or family):
        raise InputError("give --method or --product", hint=f"methods: {', '.join(METHODS)}")
    if chosen_format(arguments) in PICTURE_FORMATS:
        if method not in LESSON_PICTURES or family:
            hint = f"those that have one are {', '.join(LESSON_PICTURES)}; see also bddfta draw"
            raise InputError("this lesson has no picture", hint=hint)
        write_drawing(arguments, method)
        return status.DONE
    found: list[Explanation | ProductCheck] = []
    for result in map(Result, chosen_problems(arguments)):
        if method:
            found.append(explain(result, method, order=order, family=family))
        if arguments.product is not None:
            found.append(check_product(result, arguments.product))
    write_report(arguments, _blocks(found), {"results": map(asdict, found)})
    return status.DONE


def _blocks(found: list[Explanation | ProductCheck]) -> Iterator[Block]:
    lesson = None
    for each in found:
        if isinstance(each, Explanation):
            yield from lesson_report(lesson := each)
        else:
            yield from check_report(each, lesson)
