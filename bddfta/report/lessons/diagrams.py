"""The methods that work on the BDD."""

from __future__ import annotations

from collections.abc import Iterator

from bddfta.report.document import Block, Facts, Heading, Paragraph, Picture, Table
from bddfta.report.drawing.bdd import bdd_svg
from bddfta.report.spelling import Spelling
from bddfta.report.wording import plain_figure
from bddfta.teaching.diagram import ShannonStep
from bddfta.teaching.lessons import MOST_BDD_NODES, Explanation, steps_of
from bddfta.teaching.primes import PathStep, PrimeStep

_REDUCTIONS = {
    None: "node {}",
    "redundant": "both branches are {}: no test needed",
    "shared": "the same as {}: shared",
}


def bdd(lesson: Explanation, spelling: Spelling) -> Iterator[Block]:
    name = spelling.notation.name
    yield Heading(f"Shannon expansion in the order {spelling.names(lesson.order)}")
    if spelling.notation.is_textbook:
        rule = "f = x·(f with x = 1) + x'·(f with x = 0)"
    else:
        rule = "f = x & (f if x is failed) | ~x & (f if x is working)"
    yield Paragraph(
        f"{rule}. Start at the top, and split what is left in each case until it is constant. "
        "Nodes are numbered as they are finished, so the top has the highest number."
    )
    header = ["given", "f", "x", "x failed", "x working", "result"]
    yield Table(header, "<<<<<<", list(_from_the_top(steps_of(ShannonStep, lesson), spelling)))
    yield from _diagram(lesson, spelling)
    yield Heading("What the order does")
    sizes = [(o.which, str(o.nodes), ", ".join(map(name, o.order))) for o in lesson.other_orders]
    yield Table(["order", "nodes", "events"], "<><", sizes)


def _from_the_top(steps: list[ShannonStep], spelling: Spelling) -> Iterator[list[str]]:
    by_formula, seen = {step.formula: step for step in steps}, set()
    pending: list[tuple[list[str], ShannonStep]] = [([], step) for step in steps[-1:]]
    while pending:
        given, step = pending.pop()
        start = [", ".join(given) or "nothing", spelling.formula(step.formula)]
        if step in seen:
            yield [*start, "", "", "", f"met above: {_node(step.node)}"]
            continue
        seen.add(step)
        event, cases = spelling.notation.name(step.event), (step.if_failed, step.if_working)
        outcome = _REDUCTIONS[step.reduction].format(_node(step.node))
        yield [*start, event, *map(spelling.formula, cases), outcome]
        for value, left in enumerate(reversed(cases)):
            if left in by_formula:
                pending.append(([*given, f"{event}={value}"], by_formula[left]))


def _diagram(lesson: Explanation, spelling: Spelling) -> Iterator[Block]:
    yield Heading("The reduced diagram")
    if len(lesson.nodes) <= MOST_BDD_NODES:
        yield Picture(bdd_svg(lesson))
    if lesson.probability is not None:
        yield Paragraph(
            "P(node) = q P(failed branch) + (1 - q) P(working branch), from the bottom up."
        )
    rows = [
        (
            _node(node.number),
            spelling.notation.name(node.event),
            *map(_node, (node.failed, node.working)),
            plain_figure(node.probability),
        )
        for node in lesson.nodes
    ]
    yield Table(["node", "event", "failed", "working", "probability"], "<<<<<", rows)
    if lesson.probability is not None:
        yield Facts([("Top event", plain_figure(lesson.probability))])


def primes(lesson: Explanation, spelling: Spelling) -> Iterator[Block]:
    yield from _diagram(lesson, spelling)
    yield Heading("Its paths to 1 are not yet the primes")
    yield Paragraph(
        "A path records every test on its way, needed or not. And paths exclude each other, so a "
        "prime that lies across several of them is on none."
    )
    rows = []
    for path in steps_of(PathStep, lesson):
        inside = path.shortens_to
        verdict = "prime" if inside is None else f"not prime: {spelling.row(inside)} is enough"
        rows.append((spelling.row(path.path), verdict))
    yield Table(["path", "verdict"], "<<", rows)
    yield Heading("The recursion")
    yield Paragraph(
        "At a node that tests x, the primes of both branches together hold either way and lack x. "
        "The failed branch's other primes take x, and the working branch's take "
        f"{spelling.notation.negated('x')}."
    )
    for step in steps_of(PrimeStep, lesson):
        origin = "" if step.node < len(lesson.nodes) + 2 else "; made for two branches together"
        yield Facts(
            [
                (f"Node {_node(step.node)}", f"tests {spelling.notation.name(step.event)}{origin}"),
                ("  failed", spelling.sum(step.if_failed)),
                ("  working", spelling.sum(step.if_working)),
                ("  either way", spelling.sum(step.either_way)),
                ("  its primes", spelling.sum(step.primes)),
            ]
        )


def _node(number: int) -> str:
    return f"n{number}" if number > 1 else str(number)
