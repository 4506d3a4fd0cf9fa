"""The trials of lossy storage, and of systems that guess otherwise."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from itertools import chain

from conformance.adapters.clients.connection import Link
from conformance.faults.mechanical import places
from conformance.faults.mechanical.losses import CONTROL
from conformance.faults.mechanical.stores import store_faults
from conformance.faults.registry import REFERENCES, all_faults, all_other_guesses
from conformance.results.records import Tally
from conformance.runner.in_process import run_directly
from conformance.runner.plan import probes_for
from conformance.runner.settings import Settings
from conformance.selftest.trials import GUESSES, LOSSY, NamedCase, Trial, cases_of, one_by_one
from conformance.spec.profile import DEFAULT
from conformance.spec.rules import catalogue

_ROLES = ("hub", "participant", "depository")
_MOST_CONTROLS = 12
_OF_FREE_TEXTS = "trimmed spaces-squeezed read-as-a-number windows-1251 read-as-a-float unescaped-twice cut-at-bytes"
_DEAL_IDS = (
    "*camt.09[12]/*/EndToEndId",
    "*camt.054/*/EndToEndId",
    "*:refuse:end_to_end_id",
    "depository:*end_to_end_id",
)
_CODES = ("*/Tp/Prtry", "*MsgNmId", "*/Rsn/Cd")
_STAMPED = (
    "*:out:*/Assgnmt/CreDtTm",
    "*:out:*Hdr/CreDtTm",
    "*:out:*/OrgnlBizReq/CreDtTm",
    "*/Stmt/CreDtTm",
    "*/Ntfctn/CreDtTm",
    "*/BookgDt/DtTm",
)
_ON_THE_HOUR = ("*/Bal/Dt/DtTm", "*/FrToDt/*", "*:start")
_DATED = ("hub:in:*/Assgnmt/CreDtTm", "hub:in:*/OrgnlBizReq/CreDtTm")
_OF_A_WORLD = (
    "*:world/now:*",
    "*:update:world/*",
    "*:world/blocks:*",
    "*:world/participants:*",
    "participant:*:world/*",
    "participant:in:advance:*",
    "*:to:offset-ignored",
)
_FINE_TIMES = "whole-seconds offset-ignored"


def _each(globs: Iterable[str], losses: str, reason: str) -> dict[str, str]:
    return {f"{glob}:{loss}": reason for glob in globs for loss in losses.split()}


# Losses that change nothing which the texts demand, by the glob of their trial.
HARMLESS = {
    **_each(_DEAL_IDS, _OF_FREE_TEXTS, "a deal's id is a BIC followed by Latin letters and digits"),
    **_each(_CODES, _OF_FREE_TEXTS, "a code or the name of a message holds nothing that this loss changes"),
    **_each(["*/Rsn/Cd", "*/Tp/Prtry"], "case-folded", "these codes are in capitals"),
    **_each(["*/OrgnlMsgNmId", "*/OthrId/Tp/Prtry"], "cut-by-a-character", "it is far from the longest text"),
    **_each(["participant:*/Ctgy"], "cut-by-a-character cut-at-bytes", "more than 35 characters is an open point"),
    **_each(["*:deal/deadline", "depository:out:*/SttlmDt/DtTm"], _FINE_TIMES, "Kyiv's time in seconds is lawful"),
    **_each(["participant:*/Assgnmt/CreDtTm", "participant:*/OrgnlBizReq/CreDtTm"], "*", "only its date is checked"),
    "participant:*/Orgtr/Id/OrgId/Othr/Id:*": "a bank's code does not begin with a zero",
    "depository:out:reconcile:*/RptgReq/Id:*": "its questions past its last number recover what it missed",
    "participant:*/Stmt[*]:capped": "a page of lawful size holds fewer than a thousand blocks",
    "depository:*/Ntfctn/CreDtTm:fixed-offset": "only its year matters, and the year turns in winter",
    **_each(_STAMPED, _FINE_TIMES, "the target writes this time itself, and Kyiv's time in whole seconds is lawful"),
    **_each(_ON_THE_HOUR, _FINE_TIMES, "a period begins and ends on the hour of Kyiv's time"),
    **_each(_DATED, _FINE_TIMES, "only its date is checked, and that may be the date as written"),
    "*camt.025/*/Desc:*": "the words of a rejection are the target's own",
    "*camt.054/*/NbOfNtries:*": "a notification has one entry",
    **dict.fromkeys(_OF_A_WORLD, "it is a setting of the test bench, and no SEP message"),
    "hub:state.notifications:no-part-1": "the texts leave open whether last year's notification is served",
}
# The annexes name these, although the structure around them is a guess.
_NAMED_IN_THE_ANNEX = (
    *(f"camt091.*:without-{scheme}" for scheme in ("USRC", "TRAN", "NA", "RNRCT", "UNKN")),
    "camt091.*.PrvtId:forbidden",
    "camt092.*.AddtlInf:forbidden",
    "camt060.*.RptgReq.Id:required",
    "camt060.*.RptgPrd:forbidden",
)


def lossy_trials() -> Iterator[Trial]:
    """Each loss that a place's type allows is a trial, whether or not any case has a value that it would change."""
    stores = (Trial(LOSSY, each.name, role=each.role) for each in store_faults())
    every = chain(stores, *map(_trials_of_places, _ROLES))
    return (trial for trial in every if not any(fnmatchcase(trial.label, glob) for glob in HARMLESS))


def _trials_of_places(role: str) -> Iterator[Trial]:
    for place, cases in sorted(_survey(role).items(), key=lambda pair: str(pair[0])):
        controls = tuple(dict(reversed(cases[CONTROL])).items())[-_MOST_CONTROLS:]
        for loss in (each for each in places.names_of(place.kind) if each != CONTROL):
            yield Trial(LOSSY, loss, place=place, cases=tuple(cases[loss]), role=role, controls=controls)


def _survey(role: str) -> dict[places.Place, defaultdict[str, list[NamedCase]]]:
    """For each place and loss, the cases in which the loss would change something."""
    surveyor = places.Surveyor(REFERENCES[role](DEFAULT))
    found: defaultdict[places.Place, defaultdict[str, list[NamedCase]]] = defaultdict(lambda: defaultdict(list))
    every = [(probe.id, name) for probe, _ in probes_for(DEFAULT, role) for name in cases_of(role, probe.id)]
    played = iter(every)

    def note(tally: Tally) -> bool:
        case = next(each for each in played if each[0] == tally.probe)
        for place, losses in surveyor.seen.items():
            cases = found[place]
            for loss in losses:
                cases[loss].append(case)
        surveyor.seen.clear()
        return False

    run_directly(Settings(Link("reference"), roles=(role,), examples=0), surveyor, one_by_one(role, every), note)
    return found


def guess_trials() -> Iterator[Trial]:
    """The named ones, and every hub whose schema is one step tighter than ours in an assumed place."""
    yield from (Trial(GUESSES, name, role=each.role) for name, each in all_other_guesses().items())
    rules = catalogue(DEFAULT)
    binding = [probe for probe, _ in probes_for(DEFAULT, "hub") if rules[probe.focus].basis != "assumed"]
    for name, fault in all_faults(DEFAULT).items():
        is_decided = any(fnmatchcase(name, glob) for glob in _NAMED_IN_THE_ANNEX)
        if fault.is_strict and rules[fault.rule].basis == "assumed" and not is_decided:
            yield Trial(GUESSES, name, probes=tuple(each.id for each in binding if _may_hold(each.id, fault.rule)))


def _may_hold(probe: str, field: str) -> bool:
    """Every camt.091, camt.092 and camt.060 holds guessed parts. A camt.087 does only where a case is about them."""
    if not field.startswith("camt087"):
        return probe.startswith(field[:7])
    is_near = ".field." in probe and field.startswith(probe.rpartition(".")[0]) and probe.count(".") > 2
    return is_near or probe.startswith(("camt087.unchecked.address", "camt087.unchecked.contacts", "camt087/mutated"))
