"""A formula as the text that would be parsed into it."""

from __future__ import annotations

from bddfta.model.formula import Constant, Formula, Named, Operation
from bddfta.model.names import quoted

_SIGNS = {"or": " | ", "xor": " ^ ", "and": " & "}
_BINDING = {"or": 1, "xor": 2, "and": 3, "not": 4}


def formula_text(formula: Formula) -> str:
    """With no more brackets than are needed.

    >>> from bddfta import Event
    >>> formula_text(~(Event("a") | Event("b c")) & Event("d"))
    "~(a | 'b c') & d"
    """
    pieces = []
    pending: list[str | tuple[Formula, int]] = [(formula, 0)]
    while pending:
        match pending.pop():
            case str(text):
                pieces.append(text)
            case Named(name=name), _:
                pieces.append(quoted(name))
            case Constant(value), _:
                pieces.append("true" if value else "false")
            case Operation() as operation, int(around):
                pending += reversed(_parts(operation, around))
    return "".join(pieces)


def _parts(operation: Operation, around: int) -> list[str | tuple[Formula, int]]:
    operator, binding = operation.operator, _BINDING.get(operation.operator, 0)
    if operator == "not":
        return ["~", (operation.inputs[0], binding)]
    parts: list[str | tuple[Formula, int]] = []
    for each in operation.inputs:
        parts += [_SIGNS.get(operator, ", "), (each, binding)]
    if binding:
        return ["(", *parts[1:], ")"] if binding <= around else parts[1:]
    counts = "".join(f"{count}, " for count in operation.counts.values())
    return [f"{operator}({counts}", *parts[1:], ")"]
