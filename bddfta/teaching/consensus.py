"""Prime implicants by iterated consensus (A. Blake, 1937; W. V. Quine, 1955)."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

from bddfta.teaching.terms import MOST_ROWS, Row, Term, absorb, refuse_over, row_of, rows_of

_MOST_STEPS = 100


@dataclass(frozen=True)
class StartStep:
    """The sum of products that consensus starts from.

    Attributes
    ----------
    rows : tuple of rows
        The tree multiplied out. A row is a tuple of literals, such as ("A", "~B").
    """

    rows: tuple[Row, ...]


@dataclass(frozen=True)
class ConsensusStep:
    """Two terms that disagree on one event give a third without it.

    Attributes
    ----------
    parents : pair of rows
        The two terms. A row is a tuple of literals, such as ("A", "~B").
    event : str
        The event that they disagree on.
    term : row
        The new term.
    absorbed, rows : tuple of rows
        The terms that it makes needless, and all that stand after the step.
    """

    parents: tuple[Row, Row]
    event: str
    term: Row
    absorbed: tuple[Row, ...]
    rows: tuple[Row, ...]


def consensus(terms: list[Term]) -> tuple[list[StartStep | ConsensusStep], list[Term]]:
    steps: list[StartStep | ConsensusStep] = [StartStep(rows_of(terms))]
    while found := _new_consensus(terms):
        first, second, event, term = found
        terms, absorbed = absorb([*terms, term])
        gone = tuple(removal.row for removal in absorbed)
        parents = (row_of(first), row_of(second))
        steps.append(ConsensusStep(parents, event, row_of(term), gone, rows_of(terms)))
        refuse_over(len(terms), MOST_ROWS, "rows")
        refuse_over(len(steps), _MOST_STEPS, "steps")
    return steps, terms


def consensus_of(first: Term, second: Term) -> tuple[str, Term] | None:
    """The one event that they disagree on, and the rest of both."""
    opposed = [literal.name for literal in first if ~literal in second]
    if len(opposed) != 1:
        return None
    return opposed[0], tuple(dict.fromkeys(e for e in first + second if e.name != opposed[0]))


def _new_consensus(terms: list[Term]) -> tuple[Term, Term, str, Term] | None:
    for first, second in combinations(terms, 2):
        found = consensus_of(first, second)
        if found and not any(set(other) <= set(found[1]) for other in terms):
            return first, second, *found
    return None
