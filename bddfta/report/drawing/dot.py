"""Trees and BDDs in Graphviz's DOT language."""

from __future__ import annotations

from bddfta.model.elements import Element, Event, HouseEvent
from bddfta.model.formula import Constant, Formula
from bddfta.report.drawing.canvas import wrapped
from bddfta.report.drawing.figures import Figures
from bddfta.report.terminal import harmless
from bddfta.report.wording import figure
from bddfta.teaching.lessons import Explanation


def tree_dot(figures: Figures) -> str:
    ids = {part: f"n{number}" for number, part in enumerate(reversed(figures.parts))}
    lines = ["ordering=out;", "edge [dir=none];"]
    for part, identifier in ids.items():
        shape = (
            "ellipse"
            if isinstance(part, Event)
            else "house"
            if isinstance(part, HouseEvent | Constant)
            else "box"
        )
        rings = 2 if isinstance(part, Event) and figures.uses[part] > 1 else 1
        fill = figures.colours(part)[0]
        look = f'shape={shape}, peripheries={rings}, style=filled, fillcolor="{fill}"'
        lines.append(f"{identifier} [label={_label(_words(part, figures))}, {look}];")
        lines += [f"{identifier} -> {ids[each]};" for each in figures.inputs(part)]
    return _graph(lines)


def bdd_dot(lesson: Explanation) -> str:
    terminals = (0, 1) if lesson.nodes else (lesson.root,)
    lines = [f'n{value} [label="{value}", shape=box];' for value in terminals]
    for node in lesson.nodes:
        words = [node.event, *([] if node.probability is None else [figure(node.probability, 3)])]
        lines.append(f"n{node.number} [label={_label(words)}];")
        lines.append(f"n{node.number} -> n{node.failed};")
        lines.append(f"n{node.number} -> n{node.working} [style=dashed];")
    for event in lesson.order:
        row = "".join(f"n{node.number}; " for node in lesson.nodes if node.event == event)
        lines += [f"{{ rank=same; {row}}}"] if row else []
    return _graph(lines)


def _words(part: Formula, figures: Figures) -> list[str]:
    words = [part.name, *wrapped(part.label or "", 150)] if isinstance(part, Element) else []
    operation = figures.operation(part)
    if operation is not None:
        words.append(" ".join([operation.operator.upper(), *map(str, operation.counts.values())]))
    if isinstance(part, HouseEvent | Constant):
        words.append(str(part.state if isinstance(part, HouseEvent) else part.value).lower())
    probability = figures.probability(part)
    return [*words, probability] if probability else words


def _label(lines: list[str]) -> str:
    # Graphviz reads backslash escapes and HTML entities even in plain labels.
    escaped = (
        harmless(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        for line in lines
    )
    return '"' + "\\n".join(escaped) + '"'


def _graph(lines: list[str]) -> str:
    return (
        "digraph {\n"
        + "".join(f"  {line}\n" for line in ['node [fontname="Helvetica"];', *lines])
        + "}\n"
    )
