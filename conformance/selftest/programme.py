"""The list of all trials."""

from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatchcase

from conformance.adapters.clients.connection import Link
from conformance.faults import plumbing
from conformance.faults.registry import all_faults, all_variants
from conformance.model.hub import ReferenceHub
from conformance.results.records import Tally
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.selftest.trials import LAWFUL, PLUMBING, SEEDED, SHORT, Trial, profile_for
from conformance.spec.messages import STATEMENT_VERSIONS
from conformance.spec.profile import DEFAULT

_OWN_ID = "the last digit of a serial number is the target's to choose"
_REASON = "the codes of camt.087 and camt.060 are unknown, so any reason passes"

# Changes that the texts allow, so that catching them would be failing a correct system. Each is a glob of a trial.
NOT_FAULTS = {
    "*>*/Assgnmt/Id:last-changed": _OWN_ID,
    "*>*/???Hdr/MsgId:last-changed": _OWN_ID,
    "*>*/OrgnlBizReq/MsgId:last-changed": _OWN_ID,
    "*>RsltnOfInvstgtn/*/Prtry:*-*": _REASON,
    "AcctRptgReq>Rct/RctDtls/ReqHdlg/StsCd:*-*": _REASON,
    "AcctRptgReq>Rct/RctDtls/ReqHdlg/Desc:*": _REASON,
}


def is_a_fault(trial: Trial) -> bool:
    label = f"{trial.place}:{trial.name}"
    return (
        "ClrSysId/Prtry" in label or "/RslvdCase/" in label or not any(fnmatchcase(label, glob) for glob in NOT_FAULTS)
    )


def seeded_trials() -> Iterator[Trial]:
    return (Trial(SEEDED, name) for name in all_faults(DEFAULT))


def lawful_trials(seeds: int) -> Iterator[Trial]:
    for variant in all_variants().values():
        yield from (Trial(LAWFUL, variant.name, seed) for seed in range(seeds))
        if variant.role == "hub" and "camt053.*" in variant.rules:
            yield Trial(LAWFUL, variant.name, version=STATEMENT_VERSIONS[1])


def plumbing_trials() -> Iterator[Trial]:
    yield from (Trial(PLUMBING, part) for part in plumbing.IGNORED_PARTS)
    for version in STATEMENT_VERSIONS:
        for place, (has_text, probes) in sorted(_survey(version).items()):
            faults = plumbing.ELEMENT_FAULTS[: None if has_text else 1] if place.path else plumbing.MESSAGE_FAULTS
            trials = (Trial(PLUMBING, fault, 0, version, place, tuple(probes)) for fault in faults)
            yield from filter(is_a_fault, trials)


def _survey(version: str) -> dict[plumbing.Place, tuple[bool, list[str]]]:
    """Every element of every output that the witnesses bring about, with the probes that do."""
    profile = profile_for(version)
    surveyor = plumbing.Surveyor(ReferenceHub(profile))
    probes: defaultdict[plumbing.Place, list[str]] = defaultdict(list)
    with_text: set[plumbing.Place] = set()

    def note(tally: Tally) -> bool:
        for place, has_text in surveyor.seen.items():
            probes[place].append(tally.probe)
            with_text.update([place] * has_text)
        surveyor.seen.clear()
        return False

    rules = () if profile is DEFAULT else ("camt053.*",)
    run_directly(Settings(Link("reference"), profile, rules=rules, examples=0, max_size=SHORT), surveyor, enough=note)
    wanted = (place for place in probes if profile is DEFAULT or place.message == "BkToCstmrStmt")
    return {place: (place in with_text, probes[place]) for place in wanted}
