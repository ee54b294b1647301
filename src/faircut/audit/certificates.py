"""The sets of properties that a schedule can be held to. The registry gives each rule one."""

from dataclasses import replace
from typing import NamedTuple

from faircut.audit import envy, prices, validity
from faircut.audit.case import Case
from faircut.audit.maxmin import Certificate
from faircut.audit.overlay import wanted_windows
from faircut.audit.worth import Worth
from faircut.model.orders import BALANCED_ORDERS_UP_TO
from faircut.model.schedule import Schedule
from faircut.model.verdict import Finding, Verdict

_BY_SHARES = "This cannot hold while time is given twice."
_BY_PRICES = "This cannot hold while a property above fails."


class _Basics(NamedTuple):
    """Whether it is a schedule at all, and wastes nothing."""

    findings: tuple[Finding, ...]
    certificate: Certificate
    """For the schedule less any time that is given twice or not wanted."""

    @property
    def hold(self) -> bool:
        return all(finding.holds for finding in self.findings)


def _basics(case: Case, schedule: Schedule) -> _Basics:
    windows = wanted_windows(case)
    findings = [validity.disjoint(case, schedule), validity.inside(case, schedule, windows)]
    sound = schedule if Verdict(tuple(findings)) else validity.repaired(schedule, windows)
    if case.slotted:
        findings.append(validity.on_slots(case, schedule))
    if case.limits is not None:
        findings.append(validity.within_limits(case, schedule, case.limits))
    certificate = Certificate(case, sound, windows)
    return _Basics((*findings, certificate.no_waste()), certificate)


def leximin(case: Case, schedule: Schedule) -> Verdict:
    """No waste, no envy, and max-min fair, for players who have one value each."""
    if case.seating is not None:
        from faircut.audit.seated.certificate import verdict_on

        return verdict_on(case, schedule)
    basics = _basics(case, schedule)
    fair, worth = basics.certificate.max_min(), Worth(case, schedule)
    # The certificate implies envy-freeness; only where it fails is envy sought one by one.
    players = () if basics.hold and fair.holds else envy.suspects(worth)
    fair = fair if basics.findings[0].holds else replace(fair, witness=_BY_SHARES)
    return Verdict((*basics.findings, envy.envy_free(worth, players), fair))


def envy_free(case: Case, schedule: Schedule) -> Verdict:
    """No waste, and no envy by the values given."""
    finding = envy.envy_free(Worth(case, schedule), range(len(case.names)))
    return Verdict((*_basics(case, schedule).findings, finding))


def envy_free_by_rank(case: Case, schedule: Schedule) -> Verdict:
    """No waste, and no envy by any values with the same ranking."""
    worth = Worth(case, schedule)
    finding = envy.envy_free_by_rank(
        worth, range(len(case.names)) if case.graded else envy.suspects(worth)
    )
    return Verdict((*_basics(case, schedule).findings, finding))


def equilibrium(case: Case, schedule: Schedule) -> Verdict:
    """No waste, no envy, and prices at which everyone holds their best buys."""
    basics, worth = _basics(case, schedule), Worth(case, schedule)
    unsound = Finding("equilibrium", prices.CLAIM, _BY_PRICES)
    priced = prices.equilibrium(worth) if basics.hold else unsound
    players = () if priced.holds else range(len(case.names))
    return Verdict((*basics.findings, envy.envy_free(worth, players), priced))


def proportional_over_orders(case: Case, schedule: Schedule) -> Verdict:
    """Only wanted time, and proportional where the orders put each player in each place."""
    findings = [
        validity.disjoint(case, schedule),
        validity.inside(case, schedule, wanted_windows(case)),
    ]
    if len(case.names) <= BALANCED_ORDERS_UP_TO:
        findings.append(envy.proportional(Worth(case, schedule)))
    return Verdict(tuple(findings))


def one_piece_each(case: Case, schedule: Schedule) -> Verdict:
    """Proportional, in pieces that may span time which their owners do not want."""
    findings = [validity.disjoint(case, schedule)]
    if case.terms.start is not None or case.terms.end is not None:
        findings.append(validity.within_bounds(case, schedule))
    findings += [validity.one_piece(case, schedule), envy.proportional(Worth(case, schedule))]
    return Verdict(tuple(findings))
