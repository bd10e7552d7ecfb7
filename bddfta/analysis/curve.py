"""The top event over the mission: its unavailability and frequency, their averages, the SIL."""

from __future__ import annotations

import math
from bisect import bisect_right
from dataclasses import dataclass, field

import numpy as np

from bddfta.analysis import frequency
from bddfta.analysis.batches import Batches, strays
from bddfta.analysis.memo import once
from bddfta.analysis.notes import doubts, staggering_notes, warn_if_saturated
from bddfta.analysis.problem import Problem
from bddfta.analysis.proof_tests import (
    Schedule,
    covers_the_cycle,
    cycle_hours,
    default_mission,
    ends_between_tests,
)
from bddfta.analysis.sil import PFD_BANDS, PFH_BANDS
from bddfta.analysis.study import Study
from bddfta.display import Tabular
from bddfta.errors import InputError, LimitError, warn
from bddfta.model.behaviour import is_averaged, is_steady, state_of
from bddfta.model.evaluation import Evaluation
from bddfta.model.laws import Numbers, State
from bddfta.model.periodic import MOST_INSTANTS

_PFH_NOTE = (
    "PFH counts every failure of the top event, detected ones too, which IEC 61508-6 does not."
)
_TOLERANCE = 1e-10
_MOST_HALVINGS = 100
_PIECES_FOR_UNKNOWN_JUMPS = 5000
_JUST_AFTER = 1 + 1e-12
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True)
class Curve(Tabular):
    """The top event over the mission.

    Attributes
    ----------
    pfd_avg, pfd_max : float
        The mean of its unavailability, and the highest value at any time evaluated.
    pfh : float or None
        The mean of its frequency, per hour; None if no event has one.
    sil_low_demand, sil_high_demand : int or None
        The IEC 61508 bands of `pfd_avg` and of `pfh`. 0 if no band is reached. None if the figures
        cannot support one; `notes` or a warning says why.
    averaged_events : float
        The probability with each event at its own average, as most tools compute it.
    times : tuple of float
        In hours. A test's instant stands twice: for just before the test, and just after.
    probabilities : tuple of float
        The unavailability at each time.
    frequencies : tuple of float, or None
        The frequency at each time, per hour.
    mission_time : float
        The hours that the means are taken over.
    test_cycle : float or None
        The hours of one test cycle; None without proof tests.
    notes : tuple of str
        What must be known beside the figures.
    """

    pfd_avg: float
    pfd_max: float
    pfh: float | None
    sil_low_demand: int | None
    sil_high_demand: int | None
    averaged_events: float
    times: tuple[float, ...] = field(repr=False)
    probabilities: tuple[float, ...] = field(repr=False)
    frequencies: tuple[float, ...] | None = field(repr=False)
    mission_time: float
    test_cycle: float | None
    notes: tuple[str, ...]


@once
def over_test_cycles(problem: Problem) -> Problem:
    """The problem over its mission time if one is given, and else over whole test cycles."""
    schedules = _schedules(problem) if problem.study.has_default_mission else None
    hours = default_mission(schedules) if schedules else problem.study.mission_time
    if hours == problem.study.mission_time:
        return problem
    return problem.under(problem.study.lasting(hours))


def has_proof_tests(problem: Problem) -> bool:
    return bool(_schedules(problem))


def curve(problem: Problem, points: int) -> Curve:
    problem.study.require_figures(problem.folded.written_events, "a curve")
    warn_if_saturated(problem)
    with problem.budget.working_on("following the mission"):
        return _curve(problem, points, frequency.has_frequency(problem))


def _curve(problem: Problem, points: int, has_frequency: bool) -> Curve:
    structure, study = problem.folded, problem.study
    end = study.mission_time
    if points < 2 or end <= 0:
        raise InputError("a curve needs two or more points and a mission time above 0")
    schedules = _schedules(problem)
    objections = [*doubts(problem), *_mission_objections(end, schedules)]
    timeline = _Timeline(Batches(structure, study), has_frequency)
    probe = Evaluation(end)
    timeline.batches.states(probe, timeline.moving)
    tests = sum((end - first) / period for first, period in probe.schedules if first < end)
    if tests > MOST_INSTANTS:
        raise LimitError(f"the mission holds more than {MOST_INSTANTS:,} tests", hint="shorten it")
    instants = _instants(probe, 0.0, end)

    inner, pieces = instants[1:-1], _pieces(instants, probe)
    _tell_of_doubts(probe, end)
    even = np.linspace(0, end, points)
    gaps = np.abs(instants[np.searchsorted(instants, even / _JUST_AFTER)] - even)
    before = np.unique(np.concatenate([pieces[0], [end], even[gaps > 1e-9 * end]]))
    order = np.argsort(np.concatenate([before, inner]), kind="stable")
    times = np.concatenate([before, inner])[order]
    shown = timeline.at(np.concatenate([before, inner * _JUST_AFTER])[order])

    pfd, pfh, *means = (timeline.integrals(pieces) / end).tolist()
    averaged = {
        name: State(mean, 1 - mean, None)
        for name, mean in zip(timeline.moving, means, strict=True)
        if not is_averaged(timeline.batches.models[name])
    }
    has_uncounted = probe.has_unknown_jumps or probe.has_failures_at_tests or bool(objections)
    later = _next_average(timeline, probe, end) if study.has_default_mission and schedules else None
    objections += _later_objections(pfd, later, end)  # these leave the band of PFH alone
    return Curve(
        pfd_avg=pfd,
        pfd_max=timeline.highest,
        pfh=pfh if has_frequency else None,
        sil_low_demand=None if objections else _sil(pfd, PFD_BANDS),
        sil_high_demand=_sil(pfh, PFH_BANDS) if has_frequency and not has_uncounted else None,
        averaged_events=float(timeline.batches.probabilities(averaged, 1)[0]),
        times=tuple(times.tolist()),
        probabilities=tuple(shown[:, 0].tolist()),
        frequencies=tuple(shown[:, 1].tolist()) if has_frequency else None,
        mission_time=end,
        test_cycle=cycle_hours(schedules) or None,
        notes=(
            *objections,
            *_mission_notes(study, schedules, pfd, later),
            *staggering_notes(problem),
            *[_PFH_NOTE] * has_frequency,
        ),
    )


def _schedules(problem: Problem) -> list[Schedule]:
    study, probe = problem.study, Evaluation(problem.study.mission_time)
    for name in problem.folded.written_events:
        if (model := study.model.events[name].model) and not is_steady(model):
            state_of(model, probe)
    return [Schedule(*each) for each in probe.tests]


def _mission_objections(end: float, schedules: list[Schedule]) -> list[str]:
    if covers_the_cycle(end, schedules):
        return []
    message = (
        f"the mission of {end:,g} h ends before the test cycle of {cycle_hours(schedules):,g} h "
        "(proof tests and overhauls) does, so its averages are too good and no SIL is given"
    )
    warn(message)
    return [message]


def _next_average(timeline: _Timeline, probe: Evaluation, end: float) -> float | None:
    """PFDavg over as long again. Unlike the first span it begins with repairs and with age."""
    pieces = _pieces(_instants(probe, end, 2 * end), probe)
    try:
        return float(_Timeline(timeline.batches, False).integrals(pieces)[0]) / end
    except InputError:  # an expression need not be a probability past the mission
        return None


def _later_objections(pfd: float, later: float | None, end: float) -> list[str]:
    if later is None or _sil(later, PFD_BANDS) >= _sil(pfd, PFD_BANDS):
        return []
    message = (
        f"PFDavg is in a worse band after the default mission of {end:,g} h, {later:.6e} over as "
        "long again, so no SIL is given for low demand; give the real mission time"
    )
    warn(message)
    return [message]


def _mission_notes(
    study: Study, schedules: list[Schedule], pfd: float, later: float | None
) -> list[str]:
    hours = f"{study.mission_time:,g} h"
    if study.has_default_mission:
        what = "whole test cycles" if schedules else "the default"
        note = f"No mission time is given, so the averages are over {what}, {hours}."
        if later is not None and not math.isclose(later, pfd, rel_tol=1e-6):
            note += f" All starts new: over the next {hours}, PFDavg is {later:.6e}."
        return [note]
    if ends_between_tests(study.mission_time, schedules):
        return ["The mission ends between two tests, so whole test cycles may average higher."]
    return []


def _tell_of_doubts(probe: Evaluation, end: float) -> None:
    if probe.has_unknown_jumps:
        warn(
            "an expression switches with time: its jumps are found by search, to within "
            f"{end / _PIECES_FOR_UNKNOWN_JUMPS / 10:.2g} h, and are not counted in the frequency"
        )
    if probe.has_failures_at_tests:
        warn("outages that a test itself causes count in PFDavg, but not in the frequency and PFH")


def _sil(value: float, bands: tuple[float, ...]) -> int:
    # Rounded, or the last digit could lift a figure at a band's edge into the better band.
    return 4 - bisect_right(bands, float(f"{value:.9e}"))


def _instants(probe: Evaluation, start: float, end: float) -> Numbers:
    """The start, the end, and every time between at which some event's probability jumps."""
    schedules = [(first, period) for first, period in probe.schedules if first < end]
    found = [np.arange(first, end, min(period, 2 * end)) for first, period in schedules]
    instants = np.unique(np.concatenate([[start], *found]))
    instants = instants[(instants >= start) & (np.diff(instants, append=end) > 1e-10 * end)]
    return np.append(np.union1d([start], instants), end)


def _pieces(instants: Numbers, probe: Evaluation) -> tuple[Numbers, Numbers]:
    """The starts and widths of the intervals to integrate over.

    A repair changes the curve fastest just after a test, so the intervals are shortest there.
    """
    cuts, fastest_rate = [instants], probe.fastest_rate
    if probe.has_unknown_jumps:
        cuts.append(np.linspace(instants[0], instants[-1], _PIECES_FOR_UNKNOWN_JUMPS + 1))
    offset = max(1 / fastest_rate, 1e-12 * instants[-1]) if fastest_rate else math.inf
    while np.any(inside := np.diff(instants) > 1.5 * offset):
        cuts.append(instants[:-1][inside] + offset)
        offset *= 4
    edges = np.unique(np.concatenate(cuts))
    return edges[:-1], np.diff(edges)


class _Timeline:
    """Evaluates the top event at many times, with a row for each time.

    The columns are the top's probability, its frequency, and then the probability of each event in
    `moving`, which are those that change with time.
    """

    def __init__(self, batches: Batches, has_frequency: bool) -> None:
        self.batches, self._has_frequency = batches, has_frequency
        self.highest = 0.0
        self.moving = [name for name, model in batches.models.items() if not is_steady(model)]

    def at(self, times: Numbers) -> Numbers:
        """The first two columns."""
        size = self.batches.batch_size
        return np.vstack(
            [self._batch(times[at : at + size])[:, :2] for at in range(0, len(times), size)]
        )

    def integrals(self, pieces: tuple[Numbers, Numbers]) -> Numbers:
        """Gauss-Legendre, halving each piece until the top's two figures no longer change."""
        starts, widths = pieces
        coarse = self._gauss(starts, widths)
        total, scale = 0 * coarse[0], coarse[:, :2].sum(axis=0)
        for _ in range(_MOST_HALVINGS):
            starts, widths = np.concatenate([starts, starts + widths / 2]), np.tile(widths / 2, 2)
            halves = self._gauss(starts, widths)
            fine = np.add(*np.split(halves, 2))
            allowed = _TOLERANCE * (fine[:, :2] + scale / 1000)
            open_ = np.any(np.abs(fine - coarse)[:, :2] > allowed, axis=1)
            total = total + fine[~open_].sum(axis=0)
            starts, widths, coarse = (each[np.tile(open_, 2)] for each in (starts, widths, halves))
            if not 0 < len(starts) <= 2 * len(pieces[0]) + _PIECES_FOR_UNKNOWN_JUMPS:
                break
        if np.any(coarse[:, :2].sum(axis=0) > 1e-7 * scale):
            warn("the curve is too rough to integrate fully, so its averages have fewer digits")
        return total + coarse.sum(axis=0)

    def _gauss(self, starts: Numbers, widths: Numbers) -> Numbers:
        sums, size = [], max(1, self.batches.batch_size // len(_NODES))
        for at in range(0, len(starts), size):
            start, width = starts[at : at + size, None], widths[at : at + size, None]
            values = self._batch((start + width * (_NODES + 1) / 2).ravel())
            sums.append(width / 2 * (_WEIGHTS @ values.reshape(len(start), len(_NODES), -1)))
        return np.vstack(sums)

    def _batch(self, times: Numbers) -> Numbers:
        states = self.batches.states(Evaluation(times), self.moving)
        columns = np.zeros((len(times), 2 + len(states)))
        for column, (name, state) in enumerate(states.items(), 2):
            if np.any(strays(state)):
                raise InputError(
                    f"the probability of {name!r} leaves [0, 1] in the mission", name=name
                )
            columns[:, column] = state.failed
        columns[:, 0] = self.batches.probabilities(states, len(times))
        self.highest = max(self.highest, float(columns[:, 0].max()))
        if self._has_frequency:
            columns[:, 1] = self.batches.frequencies(states, len(times))
        return columns
