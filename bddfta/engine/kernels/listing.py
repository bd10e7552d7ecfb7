"""The ranked products of a family with their names and figures."""

from __future__ import annotations

from array import array

from bddfta.engine.kernels.products import Products
from bddfta.engine.kernels.ranking import Ranking
from bddfta.engine.kernels.store import integers

Row = tuple[list[str], list[str], float, float]


class Listing(Ranking):
    """Iterates over (failed names, working names, probability, frequency), names sorted.

    `rank` is each event's place in `names`. `frequencies` are by literal, like the weights.
    """

    def __init__(
        self,
        products: Products,
        weights: array[float],
        frequencies: array[float],
        rank: array[int],
        names: list[str],
    ) -> None:
        super().__init__(products, weights)
        self._frequencies = frequencies
        self._rank = rank
        self._names = names
        self._sorted = integers(len(self.current))

    def __iter__(self) -> Listing:
        return self

    def __next__(self) -> Row:
        if not self.advance():
            raise StopIteration
        self._sort_by_name()
        failed: list[str] = []
        working: list[str] = []
        self.measure(self._sorted, self._frequencies)
        for at in range(self.length):
            literal = self._sorted[at]
            (working if literal & 1 else failed).append(self._names[self._rank[literal >> 1]])
        return failed, working, self.probability, self.frequency

    def text(self, most: int, start: str, end: str, figures: int) -> str:
        """Up to so many rows as `start order,probability,frequency,failed,working end`.

        `figures` is how many of the probability and the frequency to fill in.
        """
        spaced = [" " + name for name in self._names]
        pieces: list[str] = []
        head, length, probability, frequency = "", -1, 0.0, 0.0
        for _ in range(most):
            if not self.advance():
                break
            self._sort_by_name()
            self.measure(self._sorted, self._frequencies)
            # Writing a float takes longer than all the rest, and neighbours often have the same.
            if (
                self.length != length
                or self.probability != probability
                or self.frequency != frequency
            ):
                length, probability, frequency = self.length, self.probability, self.frequency
                first = repr(probability) if figures > 0 else ""
                head = f"{start}{length},{first},{repr(frequency) if figures > 1 else ''},"
            pieces.append(head)
            for sign in range(2):
                names = self._names
                for at in range(length):
                    if self._sorted[at] & 1 == sign:
                        pieces.append(names[self._rank[self._sorted[at] >> 1]])
                        names = spaced
                pieces.append(end if sign else ",")
        return "".join(pieces)

    def _sort_by_name(self) -> int:
        # Shell sort: as quick as insertion on the usual few literals, and not quadratic on many.
        for at in range(self.length):
            self._sorted[at] = self.current[at]
        gap = self.length // 8 + 1
        while gap:
            for at in range(gap, self.length):
                literal = self._sorted[at]
                rank, place = self._rank[literal >> 1], at
                while place >= gap and self._rank[self._sorted[place - gap] >> 1] > rank:
                    self._sorted[place] = self._sorted[place - gap]
                    place -= gap
                self._sorted[place] = literal
            gap = 1 if gap == 2 else gap * 5 // 11
        return 0
