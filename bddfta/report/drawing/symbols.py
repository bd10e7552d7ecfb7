"""The standard symbols of fault trees (IEC 61025), each drawn downwards from a point on its top."""

from __future__ import annotations

from bddfta.report.drawing.canvas import FAILED, INK, PAPER, WORKING, Canvas
from bddfta.teaching.sketch import Part

HEIGHT = 44
Colours = tuple[str, str]  # the fill and the line
PLAIN = (PAPER, INK)
COLOURS = {None: PLAIN, True: FAILED, False: WORKING}  # by a part's mark
_AND = "h20 v-18 a20 20 0 0 0 -40 0 v18 z"
_OR = "m-20 4 q20 -13 40 0 q0 -26 -20 -38 q-20 12 -20 38 z"


def symbol(canvas: Canvas, x: float, y: float, part: Part) -> None:
    if part.symbol == "event":
        _basic_event(canvas, x, y, part.uses, COLOURS[part.mark])
    elif part.symbol in ("true", "false"):
        _house_event(canvas, x, y, part.symbol)
    elif part.symbol:
        _gate(canvas, x, y, part, COLOURS[part.mark])
    else:
        canvas.shape("path", d=f"M{x:g} {y:g} v{HEIGHT}")


def _gate(canvas: Canvas, x: float, y: float, part: Part, colours: Colours) -> None:
    operator, count = part.symbol, len(part.inputs)
    paint = {"fill": colours[0], "stroke": colours[1]}
    inverted = operator in ("not", "nand", "nor") or (operator == "iff" and count % 2 == 0)
    base = y + HEIGHT - 2
    canvas.shape("path", d=f"M{x:g} {y:g} v{HEIGHT}")
    if operator == "not":
        canvas.shape("path", d=f"M{x:g} {y + 10:g} l16 28 h-32 z", **paint)
    elif operator in ("and", "nand"):
        canvas.shape("path", d=f"M{x:g} {base + 2:g} {_AND}", **paint)
    else:
        canvas.shape("path", d=f"M{x:g} {base - 2:g} {_OR}", **paint)
        if operator in ("xor", "iff"):
            canvas.shape("path", d=f"M{x - 20:g} {base + 7:g} q20 -13 40 0", stroke=colours[1])
    if inverted:
        canvas.shape("circle", cx=x, cy=y + (6 if operator == "not" else 3), r=4, **paint)
    word = {
        "atleast": "/".join(map(str, (*part.counts, count))),
        "cardinality": "–".join(map(str, part.counts)),
        "imply": "1⇒2",
    }.get(operator, operator.upper())
    if operator == "not":
        canvas.text(x + 17, y + 24, word, "start", font_size=9)
    else:
        canvas.text(x, y + 32, word, font_size=min(10.0, 38 / len(word)))


def _basic_event(canvas: Canvas, x: float, y: float, uses: int, colours: Colours) -> None:
    canvas.shape("path", d=f"M{x:g} {y:g} v6")
    canvas.shape("circle", cx=x, cy=y + 24, r=18, fill=colours[0], stroke=colours[1])
    if uses > 1:
        canvas.shape("circle", cx=x, cy=y + 24, r=14.5, stroke=colours[1])
        canvas.text(x, y + 28, f"×{uses}", font_size=10)


def _house_event(canvas: Canvas, x: float, y: float, state: str) -> None:
    canvas.shape("path", d=f"M{x:g} {y:g} v6 l19 13 v23 h-38 v-23 l19 -13", fill=PAPER)
    canvas.text(x, y + 33, state, font_size=10)


def transfer(
    canvas: Canvas, x: float, y: float, number: int, colours: Colours = PLAIN, stem: bool = True
) -> None:
    if stem:
        canvas.shape("path", d=f"M{x:g} {y:g} v6")
    canvas.shape("path", d=f"M{x:g} {y + 6:g} l21 34 h-42 z", fill=colours[0], stroke=colours[1])
    canvas.text(x, y + 35, str(number), font_size=11, font_weight="bold")


def small_event(canvas: Canvas, x: float, y: float, part: Part) -> None:
    """For a stack, around its middle."""
    fill, line = COLOURS[part.mark]
    if part.symbol == "event":
        for radius in (8.5, 5.5) if part.uses > 1 else (8.5,):
            canvas.shape("circle", cx=x, cy=y, r=radius, fill=fill, stroke=line)
    else:
        canvas.shape("path", d=f"M{x:g} {y - 11:g} l9 7 v12 h-18 v-12 z", fill=PAPER)
        canvas.text(x, y + 5, part.symbol[0].upper(), font_size=10)


def small_transfer(canvas: Canvas, x: float, y: float, number: int, colours: Colours) -> None:
    """Around its middle."""
    canvas.shape("path", d=f"M{x:g} {y - 12:g} l12 22 h-24 z", fill=colours[0], stroke=colours[1])
    size = min(10, 19 / len(str(number)))
    canvas.text(x, y + 8, str(number), font_size=size, font_weight="bold")
