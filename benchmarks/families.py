"""Scalable fault trees for when no models are given, and shuffled copies of any."""

from __future__ import annotations

import random
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

Gates = dict[str, tuple[str, list[str]]]  # name: (connective or a vote's minimum, inputs)


def generate(folder: Path, scale: int) -> list[Path]:
    return [_write(folder / f"{name}.xml", gates) for name, gates in _families(scale)]


def large(folder: Path, size: int) -> Iterator[tuple[str, Path]]:
    """The deepest and the widest trees of a size, and a vote among a hundredth of it."""
    events, voters = [f"e{n}" for n in range(size)], size // 100
    chain: Gates = {
        f"g{n}": (("or", "and")[n % 2], [f"e{n}", f"{'ge'[n == size - 1]}{n + 1}"])
        for n in range(size)
    }
    shapes: dict[str, Gates] = {
        f"a chain of {size:,} gates": chain,
        f"an OR of {size:,} events": {"top": ("or", events)},
        f"an AND of {size:,} events": {"top": ("and", events)},
        f"{voters // 2:,} out of {voters:,}": {"top": (str(voters // 2), events[:voters])},
    }
    for name, gates in shapes.items():
        yield name, _write(folder / f"large-{size}.xml", gates)


def shuffled(model: Path, folder: Path, seed: int) -> Path:
    """A copy in which every gate lists its inputs in another order."""
    rng = random.Random(f"{seed} {model.name}")
    tree = etree.parse(model, etree.XMLParser(resolve_entities=False, no_network=True))
    for gate in list(tree.iter("and", "or", "xor", "nand", "nor", "atleast")):
        gate[:] = rng.sample(list(gate), len(gate))
    tree.write(folder / model.name)
    return folder / model.name


def uncertain(model: Path, folder: Path) -> Path:
    """A copy in which every probability is the mean of a lognormal deviate."""
    tree = etree.parse(model, etree.XMLParser(resolve_entities=False, no_network=True))
    for number in tree.findall(".//define-basic-event/float"):
        deviate = etree.SubElement(number.getparent(), "lognormal-deviate")
        deviate.extend([number, *(etree.Element("float", value=value) for value in ("3", "0.95"))])
    tree.write(folder / f"uncertain-{model.name}")
    return folder / f"uncertain-{model.name}"


def _families(scale: int) -> Iterator[tuple[str, Gates]]:
    for size in (scale, 2 * scale, 3 * scale):
        yield f"trains-{size}", _trains(2 + size, 8)
        yield f"grid-{size}", _grid(3 + size)
        yield f"vote-{size}", {"top": ("3", [f"e{n}" for n in range(20 * size)])}
        yield f"random-{size}", _random(25 * size, size)


def _trains(count: int, length: int) -> Gates:
    """Redundant trains in series of parts, each also needing two of a ring of supplies."""
    gates: Gates = {"top": ("and", [f"train{n}" for n in range(count)])}
    for n in range(count):
        parts = [f"part{n}_{k}" for k in range(length)]
        gates[f"train{n}"] = ("or", [*parts, f"supply{n}", f"supply{(n + 1) % count}"])
    return gates


def _grid(side: int) -> Gates:
    """A network that feeds each cell from the left and from above."""
    gates: Gates = {}
    for row in range(side):
        for column in range(side):
            feeds = [
                f"cell{r}_{c}" for r, c in ((row - 1, column), (row, column - 1)) if min(r, c) >= 0
            ]
            if len(feeds) == 2:
                gates[f"feeds{row}_{column}"] = ("and", feeds)
                feeds = [f"feeds{row}_{column}"]
            gates[f"cell{row}_{column}"] = ("or", [f"e{row}_{column}", *(feeds or ["source"])])
    return gates


def _random(events: int, seed: int) -> Gates:
    """Layers of gates, each with three inputs of its own and one that it shares."""
    rng = random.Random(seed)
    gates: Gates = {}
    layer = [f"e{n}" for n in range(events)]
    depth = 0
    while len(layer) > 1:
        below, layer = layer, []
        for start in range(0, len(below), 3):
            inputs = list(dict.fromkeys([*below[start : start + 3], rng.choice(below)]))
            if len(inputs) == 1:
                inputs.append(below[start - 1])
            layer.append(f"g{depth}_{start}")
            gates[layer[-1]] = ("and" if depth % 3 == 1 else "or", inputs)
        depth += 1
    return gates


def _write(path: Path, gates: Gates) -> Path:
    root = etree.Element("opsa-mef")
    tree = etree.SubElement(root, "define-fault-tree", name="generated")
    events: dict[str, float] = {}
    for name, (connective, inputs) in gates.items():
        gate = etree.SubElement(tree, "define-gate", name=name)
        if connective.isdigit():
            formula = etree.SubElement(gate, "atleast", min=connective)
        else:
            formula = etree.SubElement(gate, connective)
        for each in inputs:
            etree.SubElement(formula, "gate" if each in gates else "basic-event", name=each)
            if each not in gates:
                events[each] = 0.001 * (1 + len(events) % 9)
    for name, probability in events.items():
        event = etree.SubElement(tree, "define-basic-event", name=name)
        etree.SubElement(event, "float", value=f"{probability:g}")
    etree.ElementTree(root).write(path, pretty_print=True)
    return path
