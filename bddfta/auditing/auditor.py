"""From all that is claimed about one top to the verdict."""

from __future__ import annotations

from functools import cached_property

from bddfta.analysis.family import Family
from bddfta.analysis.result import Result
from bddfta.auditing.claims import Claims, Stated, stated
from bddfta.auditing.findings import Audit, Finding, Match
from bddfta.auditing.gathering import Gathered
from bddfta.auditing.importance import ImportanceCheck
from bddfta.auditing.numbers import Methods
from bddfta.auditing.products import ListJudgement


class Auditor:
    """Give it the claims with `take`, as they are read; then `finish`."""

    def __init__(self, result: Result) -> None:
        self._result = result
        self._probabilities: dict[float, Stated] = {}
        self._count: Stated | None = None
        self._importance: dict[str, dict[str, Stated]] = {}
        self._list: ListJudgement | None = None
        self._listed: int | None = None
        self._matches: list[Match] = []
        self._findings: list[Finding] = []
        self._notes: list[str] = []
        self._approximates = False

    def take(self, claims: Claims) -> None:
        if claims.probability:
            self._result._study.require_figures(
                self._result._folded.written_events, "checking a probability"
            )
            # However it is written, a 0 for the top says that there is no risk.
            claimed = claims.probability if claims.probability.value else stated(0)
            self._probabilities.setdefault(
                claimed.value, claimed._replace(text=claims.probability.text)
            )
        self._importance.update(claims.importance)
        if claims.products is None or claims.partial:
            self._count = claims.count or self._count
        if claims.products is None:
            return
        if self._list:
            family = self._list.family.replace("_", " ")
            self._notes.append(f"{self._listed:,} of the products were checked as {family}")
        gathered = Gathered(self._result.cut_sets, claims.products)
        self._list = ListJudgement(self._result, gathered, claims)
        self._listed = (self._listed or 0) + gathered.listed
        self._findings += self._list.findings
        if claims.partial:
            self._notes.append(
                "the tool lists only some of its products, so none is counted as missing"
            )
        elif claims.count and not claims.count.fits(gathered.listed):
            message = f"{claims.count.text} products are claimed and {gathered.listed:,} are listed"
            self._findings.append(Finding("wrong_count", message))

    def note_approximation(self, note: str) -> None:
        self._notes.append(note)
        self._approximates = True

    def finish(self) -> Audit:
        for probability in self._probabilities.values():
            self._check_probability(probability)
        if self._count:
            self._check_count(self._count)
        if self._importance:
            self._check_importance()
        unchecked = list(self._methods.unchecked) if "_methods" in vars(self) else []
        if self._list and not self._list.complete:
            unchecked.append(f"{self._list.family} above order {self._list.max_order}")
            self._approximates = True
        if self._list and self._list.loss_unknown:
            unchecked.append("the probability lost")
        if any(not finding.explained for finding in self._findings):
            verdict = "disagrees"
        else:
            verdict = "approximates" if self._findings or self._approximates else "agrees"
        result, claimed = self._result, next(iter(self._probabilities.values()), None)
        exact = result.probability
        differs = claimed is not None and exact is not None and not claimed.fits(exact)
        gap = claimed.value - exact if claimed and exact is not None else None
        return Audit(
            source=result.source,
            name=result.name,
            kind=result.kind,
            initiating_event=result.initiating_event,
            phase=result.phase,
            mission_time=result.mission_time,
            verdict=verdict,
            probability=exact,
            claimed_probability=claimed.text if claimed else None,
            error=gap / exact if gap is not None and exact else None,
            safe_side=gap > 0 if differs and gap is not None else None,
            claimed_count=self._count.text if self._count else None,
            family=self._list.family if self._list else None,
            products_checked=self._listed,
            importance_checked=len(self._importance),
            matches=tuple(dict.fromkeys(self._matches)),
            findings=tuple(self._findings),
            notes=tuple(self._notes),
            unchecked=tuple(dict.fromkeys(unchecked)),
        )

    @cached_property
    def _methods(self) -> Methods:
        return Methods(self._result)

    def _check_probability(self, claimed: Stated) -> None:
        judged, truncated = self._list, None
        if judged and (judged.max_order is not None or judged.cutoff):
            truncated = self._result._family(judged.family, judged.max_order, judged.cutoff)
        matches = self._methods.giving_probability(claimed, truncated)
        if not matches and (matches := self._methods.rounding_to(claimed, truncated)):
            self._notes.append("the tool has lost digits, as it multiplies the 1 − Q in doubles")
        self._matches += matches
        if not matches:
            message = f"it is {self._result.probability:.7g}, and no method gives {claimed.text}"
            self._findings.append(Finding("wrong_probability", message))
        elif matches[0].estimate != "exact":
            self._approximates = True

    def _check_count(self, claimed: Stated) -> None:
        matches, families = self._methods.giving_count(claimed), self._methods.families
        self._matches += matches
        if not matches:
            counts = {
                f.count: name
                for name, f in reversed(families.items())
                if name in ("cut_sets", "prime_implicants")
            }
            known = " and ".join(
                f"{count:,} {name.replace('_', ' ')}" for count, name in reversed(counts.items())
            )
            message = f"no family has {claimed.text} products" + (
                f"; there are {known}" if known else ""
            )
            self._findings.append(Finding("wrong_count", message))
            return
        match = next((each for each in matches if each.family == "cut_sets"), matches[0])
        whole = families[match.family or ""]
        if match.value < whole.count:
            limit = (
                f"order {match.max_order}"
                if match.cutoff is None
                else f"a cutoff of {match.cutoff:g}"
            )
            message = f"the count fits truncation at {limit}; there are {whole.count:,} in all"
            missing = whole.count - int(match.value)
            self._findings.append(
                Finding(
                    "missing",
                    message,
                    True,
                    missing,
                    max_order=match.max_order,
                    cutoff=match.cutoff,
                )
            )
        elif match.family == "negations_ignored":
            self._approximates = True

    def _check_importance(self) -> None:
        methods: list[tuple[Family, str]] = [
            (self._result._family(match.family, match.max_order, match.cutoff), match.estimate)
            for match in self._matches
            if match.family and match.estimate in ("rare_event", "esary_proschan")
        ]
        check = ImportanceCheck(self._result, self._importance, methods)
        self._findings += check.findings
        if check.approximated:
            self.note_approximation(
                f"the importance of {check.approximated} event(s) comes from the estimate"
            )
