"""Prime implicants from a BDD, and which of them a cover cannot do without."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from bddfta.analysis.product import Product
from bddfta.teaching.diagram import TextbookBdd
from bddfta.teaching.terms import (
    MOST_ROWS,
    Literal,
    Row,
    Term,
    product_of,
    refuse_over,
    row_of,
    rows_of,
)
from bddfta.teaching.truth_table import States


@dataclass(frozen=True)
class PathStep:
    """A path of the BDD to the terminal 1.

    Attributes
    ----------
    path : tuple of str
        Its literals, such as ("A", "~B").
    shortens_to : tuple of str, or None
        A prime implicant inside it; None if it is prime itself.
    """

    path: Row
    shortens_to: Row | None


@dataclass(frozen=True)
class PrimeStep:
    """The prime implicants of one node.

    Attributes
    ----------
    node : int
        The node's number.
    event : str
        The event that it tests.
    if_failed, if_working, either_way : tuple of rows
        The primes of each branch, and of the AND of the two. A row is a tuple of literals.
    primes : tuple of rows
        The node's own, which follow from those.
    """

    node: int
    event: str
    if_failed: tuple[Row, ...]
    if_working: tuple[Row, ...]
    either_way: tuple[Row, ...]
    primes: tuple[Row, ...]


@dataclass(frozen=True)
class Role:
    """Whether a sum of prime implicants that equals the top event needs this one.

    Attributes
    ----------
    product : Product
        The prime implicant.
    role : str
        "essential" if it alone covers some state, "redundant" if the essential ones cover it, and
        otherwise "selective".
    witness : tuple of str, or None
        For an essential one, the failed events of a state that only it covers.
    """

    product: Product
    role: str
    witness: tuple[str, ...] | None


def primes_of(bdd: TextbookBdd) -> tuple[list[PathStep | PrimeStep], list[Term]]:
    known: dict[int, list[Term]] = {0: [], 1: [()]}
    steps: list[PathStep | PrimeStep] = []

    def primes(number: int) -> list[Term]:
        if number not in known:
            node = bdd[number]
            failed, working = primes(node.failed), primes(node.working)
            either_way = primes(bdd.conjoin(node.failed, node.working))
            event = Literal(node.event)
            known[number] = [
                *either_way,
                *((event, *term) for term in failed if term not in either_way),
                *((~event, *term) for term in working if term not in either_way),
            ]
            refuse_over(max(len(known[number]), len(steps)), MOST_ROWS, "rows")
            rows = map(rows_of, (failed, working, either_way, known[number]))
            steps.append(PrimeStep(number, node.event, *rows))
        return known[number]

    found = primes(bdd.root)
    paths: list[PathStep | PrimeStep] = []
    for path in _paths(bdd, bdd.root):
        inside = next(term for term in found if set(term) <= set(path))
        paths.append(PathStep(row_of(path), None if inside == path else row_of(inside)))
        refuse_over(len(paths), MOST_ROWS, "paths")
    return paths + steps, found


def roles_of(primes: list[Term], events: Sequence[str]) -> tuple[Role, ...]:
    states = States(events[::-1])
    covers = [states.of_term(term) for term in primes]
    own = [cover & ~reduce(or_, covers[:n] + covers[n + 1 :], 0) for n, cover in enumerate(covers)]
    core = reduce(or_, (cover for cover, alone in zip(covers, own, strict=True) if alone), 0)
    roles = []
    for term, cover, alone in zip(primes, covers, own, strict=True):
        state = (alone & -alone).bit_length() - 1
        witness = tuple(sorted(states.failed_in(state))) if alone else None
        role = "essential" if alone else "selective" if cover & ~core else "redundant"
        roles.append(Role(product_of(term), role, witness))
    return tuple(roles)


def _paths(bdd: TextbookBdd, number: int) -> Iterator[Term]:
    if number == 1:
        yield ()
    elif number > 1:
        node = bdd[number]
        event = Literal(node.event)
        yield from ((event, *rest) for rest in _paths(bdd, node.failed))
        yield from ((~event, *rest) for rest in _paths(bdd, node.working))
