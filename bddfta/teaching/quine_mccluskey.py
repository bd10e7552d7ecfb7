"""Prime implicants by merging states, and a shortest sum of them.

W. V. Quine, 1952; E. J. McCluskey, 1956.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from bddfta.teaching.terms import Literal, Row, Term, refuse_over, row_of
from bddfta.teaching.truth_table import States, numbers_in

_MOST_CHOICES = 100_000


@dataclass(frozen=True)
class MergeStep:
    """A line in one of the columns of Quine and McCluskey.

    Attributes
    ----------
    column : int
        From 1, which has the states of the top event. Each column has one more dash.
    pattern : str
        A character for each event of the order: 1 for failed, 0 for working and - for either.
    row : tuple of str
        The same as literals, such as ("A", "~B").
    states : tuple of int
        The numbers of the states that it covers. Those of the primes make the chart.
    prime : bool
        Whether it merges with no other line.
    """

    column: int
    pattern: str
    row: Row
    states: tuple[int, ...]
    prime: bool


def merging(states: States, top: int) -> tuple[list[MergeStep], list[Term]]:
    width = len(states.events)
    column = {f"{number | 1 << width:b}"[1:] for number in numbers_in(top)}
    steps, primes = [], []
    while column:
        following: set[str] = set()
        for pattern in sorted(
            column, key=lambda each: (each.count("1"), each.replace("-", "0"), each)
        ):
            merged = set(_merged(pattern, column))
            following |= merged
            signs = zip(states.events, pattern, strict=True)
            term = tuple(Literal(name, sign == "0") for name, sign in signs if sign != "-")
            covered = numbers_in(states.of_term(term))
            steps.append(
                MergeStep(pattern.count("-") + 1, pattern, row_of(term), covered, not merged)
            )
            primes += [] if merged else [term]
        column = following
    return steps, primes


def _merged(pattern: str, column: set[str]) -> Iterator[str]:
    """With each line that differs from it in one digit."""
    for at, sign in enumerate(pattern):
        before, after = pattern[:at], pattern[at + 1 :]
        if sign != "-" and before + "10"[int(sign)] + after in column:
            yield before + "-" + after


def shortest_cover(states: States, top: int, primes: Sequence[Term]) -> list[Term]:
    """The fewest primes whose sum is the top, and of those the ones with the fewest literals."""
    covers = {term: states.of_term(term) for term in primes}
    choices = {n: [term for term in primes if covers[term] >> n & 1] for n in numbers_in(top)}
    scarcest_first = sorted(choices, key=lambda number: len(choices[number]))

    @cache
    def best(left: int) -> tuple[Term, ...]:
        if not left:
            return ()
        refuse_over(best.cache_info().currsize, _MOST_CHOICES, "ways to choose among the primes")
        state = next(number for number in scarcest_first if left >> number & 1)
        sums = ((term, *best(left & ~covers[term])) for term in choices[state])
        return min(sums, key=lambda terms: (len(terms), sum(map(len, terms))))

    return list(best(top))
