"""The referee of each role."""

from collections.abc import Callable, Mapping

from conformance.protocol.replies import Hello
from conformance.referees.depository.referee import DepositoryReferee
from conformance.referees.hub.referee import HubReferee
from conformance.referees.participant.referee import ParticipantReferee
from conformance.referees.referee import Referee
from conformance.referees.validator.referee import ValidatorReferee
from conformance.spec.profile import Profile

REFEREES: Mapping[str, Callable[[Profile, Hello], Referee]] = {
    "hub": HubReferee,
    "participant": ParticipantReferee,
    "depository": DepositoryReferee,
    "validator": ValidatorReferee,
}
