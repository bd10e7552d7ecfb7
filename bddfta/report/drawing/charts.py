"""The truth table and the prime implicant chart as SVG."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from bddfta.report.drawing.canvas import ADDED, FAILED, FAINT, GRID, Canvas, text_width
from bddfta.report.spelling import Spelling
from bddfta.report.wording import plain_figure
from bddfta.teaching.lessons import Explanation, steps_of
from bddfta.teaching.quine_mccluskey import MergeStep
from bddfta.teaching.truth_table import StateStep

_LINE, _MARGIN, _SIZE = 24, 16, 14
_ROWS_IN_A_BLOCK, _BLOCKS_IN_A_ROW, _STATES_IN_A_CHART = 32, 2, 32
_TAKEN = "#dff0e0"


def truth_table_svg(lesson: Explanation) -> str:
    states, sheet = steps_of(StateStep, lesson), Canvas()
    blocks = [
        _block(lesson, states[start : start + _ROWS_IN_A_BLOCK])
        for start in range(0, len(states), _ROWS_IN_A_BLOCK)
    ]
    for start in range(0, len(blocks), _BLOCKS_IN_A_ROW):
        row = Canvas()
        for block in blocks[start : start + _BLOCKS_IN_A_ROW]:
            row.paste(block, row.width, 0)
        sheet.paste(row, 0, sheet.height)
    total = "" if lesson.probability is None else f": {plain_figure(lesson.probability)} in all"
    key = [(FAILED[0], f"The top event occurs{total}")]
    key += [(ADDED, "It does not, but a cut set is failed")] * any(
        s.added_by_cut_sets for s in states
    )
    sheet.paste(swatches(key), 0, sheet.height)
    return sheet.svg(f"Truth table of {lesson.name}")


def _block(lesson: Explanation, states: Sequence[StateStep]) -> Canvas:
    header = ["state", *lesson.order, lesson.name]
    lefts = list(accumulate((text_width(e, _SIZE) + 22 for e in header), initial=float(_MARGIN)))
    has_figures = lesson.probability is not None
    right = lefts[-1] + 116 * has_figures
    canvas = Canvas(right + _MARGIN, 2 * _MARGIN + _LINE * (len(states) + 1))

    def write(line: int, cells: Sequence[str], last: str, **style: object) -> None:
        y = _MARGIN + _LINE * line + 17
        for at, cell in enumerate(cells):
            look = (
                {"fill": FAINT}
                if at == 0
                else {"font_weight": "bold"}
                if at > len(lesson.order)
                else {}
            )
            canvas.text(
                (lefts[at] + lefts[at + 1]) / 2, y, cell, "middle", font_size=_SIZE, **look | style
            )
        if has_figures:
            canvas.text(lefts[-1] + 12, y, last, "start", font_size=_SIZE, **style)

    write(0, header, "probability", font_weight="bold")
    for line, state in enumerate(states, 1):
        if state.top or state.added_by_cut_sets:
            fill, top = FAILED[0] if state.top else ADDED, _MARGIN + _LINE * line + 1
            canvas.box(
                (_MARGIN + right) / 2, top, right - _MARGIN, _LINE - 1, fill=fill, stroke="none"
            )
        digits = [str(int(name in state.failed)) for name in lesson.order]
        write(
            line, [str(state.number), *digits, str(int(state.top))], plain_figure(state.probability)
        )
    uprights = "".join(
        f" M{x:g} {_MARGIN} V{canvas.height - _MARGIN:g}" for x in {lefts[1], lefts[-2]}
    )
    canvas.shape("path", d=f"M{_MARGIN} {_MARGIN + _LINE} H{right:g}{uprights}", stroke=FAINT)
    return canvas


def chart_svg(lesson: Explanation) -> str:
    primes = [step for step in steps_of(MergeStep, lesson) if step.prime]
    numbers, sheet = sorted({number for prime in primes for number in prime.states}), Canvas()
    for start in range(0, len(numbers), _STATES_IN_A_CHART):
        part = _chart(lesson, primes, numbers[start : start + _STATES_IN_A_CHART])
        sheet.paste(part, 0, sheet.height)
    has_circles = any(each.role == "essential" for each in lesson.roles)
    key = [
        (
            _TAKEN,
            "In a shortest sum." + " A circle: only this prime covers the state." * has_circles,
        )
    ]
    sheet.paste(
        swatches(key if primes else [("none", "The top event never occurs.")]), 0, sheet.height
    )
    return sheet.svg(f"Prime implicant chart of {lesson.name}")


def _chart(lesson: Explanation, primes: Sequence[MergeStep], numbers: Sequence[int]) -> Canvas:
    names, step = [Spelling.of(lesson).row(prime.row) for prime in primes], _LINE + 4
    left = _MARGIN + max(text_width(name, _SIZE) for name in ["state", *names]) + 20
    right, bottom = left + step * len(numbers), _MARGIN + step * (len(primes) + 1)
    canvas = Canvas(right + 90 + _MARGIN, bottom + _MARGIN)
    middles = [_MARGIN + step * (line + 1.5) for line in range(len(primes))]
    for y, name, role in zip(middles, names, lesson.roles, strict=True):
        if role.product in (lesson.cover or ()):
            width = canvas.width - 2 * _MARGIN
            canvas.box(
                canvas.width / 2, y - step / 2 + 1, width, step - 2, fill=_TAKEN, stroke="none"
            )
        canvas.shape("path", d=f"M{left:g} {y:g} H{right:g}", stroke=GRID)
        canvas.text(_MARGIN + 8, y + 5, name, "start", font_size=_SIZE, font_weight="bold")
        canvas.text(right + 10, y + 5, role.role, "start", font_size=13, fill=FAINT)
    canvas.text(_MARGIN + 8, _MARGIN + 19, "state", "start", font_size=_SIZE, fill=FAINT)
    for column, number in enumerate(numbers):
        x = left + step * (column + 0.5)
        canvas.text(x, _MARGIN + 19, str(number), font_size=_SIZE)
        canvas.shape("path", d=f"M{x:g} {_MARGIN + step} V{bottom}", stroke=GRID)
        marked = [y for y, prime in zip(middles, primes, strict=True) if number in prime.states]
        for y in marked:
            canvas.shape("path", d=f"M{x - 5:g} {y - 5:g} l10 10 m0 -10 l-10 10", stroke_width=2)
        if len(marked) == 1:
            canvas.shape("circle", cx=x, cy=marked[0], r=10.5, stroke=FAILED[1], stroke_width=1.8)
    return canvas


def swatches(key: Sequence[tuple[str, str]]) -> Canvas:
    """A line for each colour and what it means."""
    widest = max(text_width(text, 13) for _, text in key)
    canvas = Canvas(2 * _MARGIN + 36 + widest, _LINE * len(key) + _MARGIN / 2)
    for line, (colour, text) in enumerate(key):
        canvas.box(_MARGIN + 13, _LINE * line + 2, 26, 16, fill=colour, stroke="none")
        canvas.text(_MARGIN + 36, _LINE * line + 15, text, "start", font_size=13)
    return canvas
