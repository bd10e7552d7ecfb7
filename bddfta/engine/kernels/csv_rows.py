"""Batches of products as lines of CSV. It is compiled, as there may be millions of them."""

from __future__ import annotations

from array import array


def rows_text(
    start: str,
    names: list[str],
    figures: int,
    ends: array[int],
    literals: array[int],
    probabilities: array[float],
    frequencies: array[float],
) -> str:
    """A line `start order,probability,frequency,failed,working,,` for each product of a batch.

    `names` need no escaping. `figures` is how many of the probability and the frequency to fill in.
    """
    spaced = [" " + name for name in names]
    pieces: list[str] = []
    head, first, length, probability, frequency = "", 0, -1, 0.0, 0.0
    for row in range(len(ends)):
        # Writing a float takes longer than all the rest, and neighbours often have the same.
        if (
            ends[row] - first != length
            or probabilities[row] != probability
            or frequencies[row] != frequency
        ):
            length, probability, frequency = ends[row] - first, probabilities[row], frequencies[row]
            shown = repr(probability) if figures > 0 else ""
            head = f"{start}{length},{shown},{repr(frequency) if figures > 1 else ''},"
        pieces.append(head)
        for sign in range(2):
            words = names
            for at in range(first, ends[row]):
                if literals[at] & 1 == sign:
                    pieces.append(words[literals[at] >> 1])
                    words = spaced
            pieces.append(",,\n" if sign else ",")
        first = ends[row]
    return "".join(pieces)
