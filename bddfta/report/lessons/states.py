"""The methods that work on all states."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby

from bddfta.report.document import Block, Facts, Heading, Paragraph, Picture, Table
from bddfta.report.drawing.charts import chart_svg, truth_table_svg
from bddfta.report.drawing.karnaugh import karnaugh_svg, loop_remark
from bddfta.report.spelling import Spelling
from bddfta.report.wording import counted, plain_figure
from bddfta.teaching.karnaugh import Grids, LoopStep
from bddfta.teaching.lessons import Explanation, steps_of
from bddfta.teaching.quine_mccluskey import MergeStep
from bddfta.teaching.truth_table import StateStep

_ADDED = "added by the cut sets"


def truth_table(lesson: Explanation, spelling: Spelling) -> Iterator[Block]:
    yield Paragraph(
        "1 is failed and 0 is working. States exclude each other, so their probabilities add."
    )
    rows = [
        [
            str(state.number),
            *(str(int(name in state.failed)) for name in lesson.order),
            str(int(state.top)),
            plain_figure(state.probability),
            _ADDED * state.added_by_cut_sets,
        ]
        for state in steps_of(StateStep, lesson)
    ]
    header = ["state", *map(spelling.notation.name, lesson.order), lesson.name, "probability", ""]
    yield Picture(truth_table_svg(lesson), [Table(header, ">" * (len(header) - 2) + "<<", rows)])
    yield from _sums(lesson)


def karnaugh(lesson: Explanation, spelling: Spelling) -> Iterator[Block]:
    yield Paragraph(
        "Each cell is a state, with 1 where the top event occurs. Neighbours differ in one event, "
        "also across the edges, and in the same place on neighbouring grids. A loop around 1, 2, "
        "4, … ones that cannot be made larger is a prime implicant."
    )
    yield Picture(karnaugh_svg(lesson), list(_map_in_text(lesson, spelling)))
    yield from _sums(lesson)


def _map_in_text(lesson: Explanation, spelling: Spelling) -> Iterator[Heading | Paragraph | Table]:
    states, grids = steps_of(StateStep, lesson), Grids.of(lesson.order)
    loops = {f"p{n}": loop for n, loop in enumerate(steps_of(LoopStep, lesson), 1)}

    def cell(number: int) -> str:
        if not states[number].top:
            return "0*" if states[number].added_by_cut_sets else "0"
        return " ".join(["1", *(name for name, loop in loops.items() if number in loop.states)])

    corner = f"{spelling.names(grids.rows.events)} \\ {spelling.names(grids.columns.events)}"
    for grid in grids.grids.codes:
        if grid:
            yield Heading(f"{spelling.names(grids.grids.events)} = {grid}")
        rows = zip(grids.rows.codes, grids.numbers(grid), strict=True)
        header = [corner, *grids.columns.codes]
        cells = [[code, *map(cell, numbers)] for code, numbers in rows]
        yield Table(header, ">" + "<" * len(header[1:]), cells)
    if any(state.added_by_cut_sets for state in states):
        yield Paragraph(f"* marks a state that is {_ADDED}.")
    if loops:
        listed = [
            (name, spelling.row(loop.row), _numbers(loop.states), loop_remark(loop, role, spelling))
            for (name, loop), role in zip(loops.items(), lesson.roles, strict=True)
        ]
        yield Table(["loop", "product", "states", ""], "<<<<", listed)


def _sums(lesson: Explanation) -> Iterator[Block]:
    states = steps_of(StateStep, lesson)
    true = [state for state in states if state.top]
    added = [state for state in states if state.added_by_cut_sets]
    occurs = f"in {len(true)} of {counted(len(states), 'state')}"
    adds = f"add {counted(len(added), 'state')} in which it does not occur"
    if lesson.probability is not None:
        extra = math.fsum(state.probability or 0.0 for state in added)
        occurs += f", of probability {plain_figure(lesson.probability)}"
        adds += f", of probability {plain_figure(extra)}, "
        adds += f"and so give {plain_figure(lesson.probability + extra)}"
    exact = "cover just those states, as the tree is monotone"
    yield Facts([("The top event occurs", occurs), ("Its cut sets", adds if added else exact)])


def quine_mccluskey(lesson: Explanation, spelling: Spelling) -> Iterator[Block]:
    yield Paragraph(
        "List the states of the top event by their number of failed events. Two lines that differ "
        "in one digit merge into a line of the next column, with a dash there. A line that merges "
        "with no other is a prime implicant."
    )
    steps = steps_of(MergeStep, lesson)
    for column, lines in groupby(steps, lambda step: step.column):
        yield Heading(f"Column {column}")
        rows = [
            (
                str(step.pattern.count("1")),
                step.pattern,
                _numbers(step.states),
                f"prime: {spelling.row(step.row)}" if step.prime else "merged",
            )
            for step in lines
        ]
        yield Table(["failed", spelling.names(lesson.order), "states", ""], "><<<", rows)
    if steps:
        yield Heading("The prime implicant chart")
        yield Paragraph(
            "A prime is essential if it is alone in a state's column. Take those, and then as few "
            "others as cover the states that are left."
        )
        yield Picture(chart_svg(lesson), list(_chart_in_text(steps, spelling)))


def _chart_in_text(steps: list[MergeStep], spelling: Spelling) -> Iterator[Table]:
    primes = [step for step in steps if step.prime]
    numbers = sorted({number for prime in primes for number in prime.states})

    def mark(prime: MergeStep, number: int) -> str:
        is_alone = sum(number in each.states for each in primes) == 1
        return "" if number not in prime.states else "(x)" if is_alone else " x"

    for start in range(0, len(numbers), 16):
        part = numbers[start : start + 16]
        rows = [[spelling.row(p.row), *(mark(p, number) for number in part)] for p in primes]
        yield Table(["prime", *(f"{number:2}" for number in part)], "<" * (len(part) + 1), rows)


def _numbers(states: tuple[int, ...]) -> str:
    return ", ".join(map(str, states))
