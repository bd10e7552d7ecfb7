"""A fault tree as SVG. One that does not fit a single panel has its events in stacks."""

from __future__ import annotations

from bddfta.report.drawing import symbols
from bddfta.report.drawing.canvas import FAINT, LINE_HEIGHT, PANEL, Canvas, text_width, wrapped
from bddfta.report.drawing.panels import Item, Panels
from bddfta.report.wording import figure
from bddfta.teaching.sketch import Sketch

_NARROWEST_BOX, _WIDEST_BOX, _PADDING, _GAP, _MARGIN = 68, 114, 12, 20, 16
_BESIDE = 31  # the room for a symbol beside a box in a stack
_SHEET_WIDTH, _MOST_PLAIN_COLUMNS = 1232, 8
_BOLD = 1.06  # times as wide
_GATE_NOTES = {
    "atleast": "k/n: at least k of the n inputs.",
    "cardinality": "k–m: from k to m of the inputs.",
    "imply": "1⇒2: the first input is false or the second true.",
}

_Lines = list[tuple[str, dict[str, str]]]


def tree_svg(sketches: list[Sketch]) -> str:
    """The trees one below the other."""
    sheet = Canvas()
    for row in (row for sketch in sketches for row in tree_rows(sketch)):
        sheet.paste(row, 0, sheet.height)
    return sheet.svg(f"Fault tree of {', '.join(sketch.name for sketch in sketches)}")


def tree_rows(sketch: Sketch) -> list[Canvas]:
    """The panels side by side in rows, any of which can start a printed page; then the key."""
    box = _box_width(sketch)
    panels, pitch = Panels(sketch, _MOST_PLAIN_COLUMNS, stacks=False), box + 10
    if len(panels.roots) > 1:
        pitch = box + _BESIDE + 10
        panels = Panels(sketch, int((_SHEET_WIDTH - 2 * _MARGIN) / pitch), stacks=True)
    rows: list[Canvas] = []
    for panel in (_Panel(panels, root, box, pitch).canvas for root in panels.roots):
        fitting = [row for row in rows[-2:] if row.width + panel.width <= _SHEET_WIDTH]
        rows += [] if fitting else [Canvas()]
        row = fitting[0] if fitting else rows[-1]
        row.paste(panel, row.width, 0)
    key = _key(sketch, len(panels.roots) > 1, max(row.width for row in rows))
    return [*rows, key] if key.height else rows


def _box_width(sketch: Sketch) -> int:
    names = (_BOLD * text_width(part.name or "") for part in sketch.parts)
    labels = (text_width(part.label or "") for part in sketch.parts)
    return int(min(_WIDEST_BOX, max(_NARROWEST_BOX, max(*names, *labels) + _PADDING + 1)))


def _key(sketch: Sketch, has_panels: bool, width: float) -> Canvas:
    notes, parts = _highlight_notes(sketch), sketch.parts
    if any(part.symbol == "event" and part.uses > 1 for part in parts):
        notes.append("A double circle marks an event that is repeated.")
    operators = {part.symbol for part in parts}
    notes += [note for operator, note in _GATE_NOTES.items() if operator in operators]
    if has_panels or any(part.inputs and part.uses > 1 for part in parts):
        notes.append("A triangle leads to the gate that has a triangle of the same number.")
    width = max(width, 260)
    lines = wrapped(" ".join(notes), width - 2 * _MARGIN)
    key = Canvas(width, len(lines) * LINE_HEIGHT + _MARGIN if lines else 0)
    for number, line in enumerate(lines, 1):
        key.text(_MARGIN, number * LINE_HEIGHT, line, "start", fill=FAINT)
    return key


def _highlight_notes(sketch: Sketch) -> list[str]:
    product, parts = sketch.highlight, sketch.parts
    if product is None:
        return []
    notes = [f"Red: what {sketch.notation.product(product.failed, product.working)} forces."]
    notes += ["Blue: what it needs working."] * bool(product.working)
    notes += ["It does not force the top event."] * (not parts[-1].mark)
    if any(
        part.mark and part.symbol == "or" and not any(parts[each].mark for each in part.inputs)
        for part in parts
    ):
        notes.append("An OR gate is forced if some input must occur, though no single one must.")
    return notes


class _Panel:
    def __init__(self, panels: Panels, root: Item, box: int, pitch: int) -> None:
        self._panels, self.canvas = panels, Canvas()
        self._box, self._pitch = box, pitch
        self._right = float(_MARGIN)
        top = _MARGIN + (symbols.HEIGHT + 4 if root.transfer else 0)
        x = self._draw(root, top, _height(_lines(root)), is_root=True)
        if root.transfer:
            self.canvas.shape("path", d=f"M{x:g} {top:g} v-10")
            symbols.transfer(self.canvas, x, _MARGIN, root.transfer, stem=False)
        self.canvas.width = self._right + _MARGIN

    def _draw(self, item: Item, top: float, height: float, is_root: bool = False) -> float:
        """It and all below it, in the next free columns. Returns its x. Panels are shallow."""
        y = top + height
        x = self._draw_inputs(item, y + symbols.HEIGHT) if item.below else self._next_column()
        if _lines(item):
            self._draw_box(item, x, top, height)
        else:
            self.canvas.shape("path", d=f"M{x:g} {top:g} V{y:g}")
        if item.transfer and not item.below:
            symbols.transfer(self.canvas, x, y, item.transfer, symbols.COLOURS[item.part.mark])
        else:
            symbols.symbol(
                self.canvas, x, y, item.part._replace(symbol="") if item.skip else item.part
            )
            if item.transfer and not is_root:
                self.canvas.shape("path", d=f"M{x:g} {y + 3:g} h-40 v12")
                symbols.small_transfer(self.canvas, x - 40, y + 26, item.transfer, symbols.PLAIN)
        self._reach(y + symbols.HEIGHT)
        return x

    def _draw_inputs(self, item: Item, y: float) -> float:
        columns, bus, top = self._panels.columns(item), y + _GAP / 2, y + _GAP
        single = [column[0] for column in columns if len(column) == 1]
        height = max((_height(_lines(each)) for each in single), default=0)
        xs = [
            self._draw(column[0], top, height)
            if len(column) == 1
            else self._draw_stack(column, top)
            for column in columns
        ]
        # A stack's line is at the edge of its column, and the gate goes above the middles.
        middles = [
            x + (self._pitch / 2 - 2) * (len(c) > 1) for x, c in zip(xs, columns, strict=True)
        ]
        x = (middles[0] + middles[-1]) / 2
        stems = "".join(f" M{each:g} {bus:g} V{top:g}" for each in xs)
        self.canvas.shape(
            "path", d=f"M{x:g} {y:g} V{bus:g} M{xs[0]:g} {bus:g} H{max(x, xs[-1]):g}{stems}"
        )
        return x

    def _draw_stack(self, items: list[Item], top: float) -> float:
        """Returns the x of the line that they hang on."""
        x = self._next_column() - self._pitch / 2 + 2
        start = top
        for item in items:
            height = max(_height(_lines(item)), 28)
            y = top + height / 2
            self.canvas.shape("path", d=f"M{x:g} {start:g} V{y:g} h{_BESIDE}")
            self._draw_box(item, x + _BESIDE + self._box / 2, top, height)
            if item.transfer:
                colours = symbols.COLOURS[item.part.mark]
                symbols.small_transfer(self.canvas, x + _BESIDE / 2, y, item.transfer, colours)
            else:
                symbols.small_event(self.canvas, x + _BESIDE / 2, y, item.part)
            start, top = y, top + height + 5
        self._reach(top)
        return x

    def _draw_box(self, item: Item, x: float, top: float, height: float) -> None:
        colours, lines = symbols.COLOURS[item.part.mark], _lines(item)
        fill = PANEL if colours == symbols.PLAIN else colours[0]
        self.canvas.box(x, top, self._box, height, rx=3, fill=fill, stroke=colours[1])
        lines = lines or [(item.part.symbol.upper(), {"fill": FAINT})]
        start = top + (height - len(lines) * LINE_HEIGHT) / 2 - 3.5
        for number, (text, style) in enumerate(lines, 1):
            self.canvas.text(x, start + number * LINE_HEIGHT, text, "middle", **style)

    def _next_column(self) -> float:
        self._right += self._pitch
        return self._right - self._pitch / 2

    def _reach(self, bottom: float) -> None:
        self.canvas.height = max(self.canvas.height, bottom + _MARGIN)


def _lines(item: Item) -> _Lines:
    part, room = item.part, _WIDEST_BOX - _PADDING
    if item.skip:
        return [(f"{len(part.inputs) - item.skip} more", {"fill": FAINT})]
    if part.name is None:
        return []
    probability = None if part.probability is None else figure(part.probability, 3)
    return [
        *((line, {"font_weight": "bold"}) for line in wrapped(part.name, room / _BOLD)),
        *((line, {}) for line in wrapped(part.label or "", room)),
        *([(probability, {"fill": FAINT})] if probability else []),
    ]


def _height(lines: _Lines) -> float:
    return len(lines) * LINE_HEIGHT + 8 if lines else 0
