"""What stands in for the NBU documents that are not at hand.

A binding rule's case may have to hold a guess. A disagreement that the guess could explain only warns, and names its
setting, until the profile confirms it.
"""

from collections.abc import Callable
from dataclasses import dataclass

from conformance.language.phrases import Phrase, say
from conformance.spec.messages import MESSAGES
from conformance.spec.profile import DEFAULT, Profile


@dataclass(frozen=True)
class Guess:
    """`is_given` says whether a profile has a value of its own for it, for one message.

    Most guesses explain only that something was turned down. One that `explains_all` explains a changed value too.
    """

    id: str
    setting: str
    text: Phrase
    is_given: Callable[[Profile, str], bool] = lambda profile, message: False
    explains_all: bool = False

    def doubt(self) -> Phrase:
        if not self.setting:
            return say('we guess {what}. If that is so, add "{id}" to confirm in a profile', what=self.text, id=self.id)
        return say(
            'we guess {what}. If your system differs, set {setting} in a profile. If not, add "{id}" to confirm',
            what=self.text,
            setting=self.setting,
            id=self.id,
        )


def _differs(*names: str) -> Callable[[Profile, str], bool]:
    return lambda profile, message: any(getattr(profile, name) != getattr(DEFAULT, name) for name in names)


def _has_namespace(profile: Profile, message: str) -> bool:
    usual = MESSAGES[message].namespace if message in MESSAGES else ""
    return message in profile.schemas or profile.namespaces.get(message, usual) != usual


ID_LAYOUT = Guess("guess.id-layout", "[message_id]", say("the layout of message ids, and that their date is checked"))
DEAL_ID = Guess("guess.deal-id", "end_to_end_id", say("the form of a deal's id"), _differs("end_to_end_id"))
CERTIFICATE = Guess(
    "guess.certificate",
    "deposit_certificate",
    say("the type of a deposit certificate"),
    _differs("deposit_certificate"),
)
BOND = Guess("guess.bond", "bond", say("the type of a bond"), _differs("bond"))
STRUCTURE = Guess(
    "guess.structure",
    "[schemas]",
    say("a part of this message's structure"),
    lambda profile, message: message in profile.schemas,
)
FORM = Guess(
    "guess.form",
    "[namespaces], [schemas]",
    say("this message's namespace, and its structure or values"),
    lambda profile, message: message in profile.schemas,
)
NAMESPACE = Guess("guess.namespace", "[namespaces]", say("this message's namespace"), _has_namespace)
ACCOUNTS = Guess(
    "guess.accounts",
    "ordinary_account, instant_account",
    say("how technical accounts are named"),
    _differs("ordinary_account", "instant_account"),
)
VERSION = Guess(
    "guess.statement-version", "statement_version", say("the version of statements"), _differs("statement_version")
)
LOOKUP = Guess(
    "guess.statement-lookup",
    "statement_lookup, [namespaces], [schemas]",
    say("how a statement is asked for"),
    lambda profile, message: "camt.060" in profile.schemas,
)
DELAY = Guess(
    "guess.statement-delay",
    "statement_delay_seconds",
    say("how late a statement may come"),
    _differs("statement_delay_seconds"),
)
CLOCK = Guess(
    "guess.clock",
    "clock_tolerance_seconds",
    say("that the target's clock is close to this machine's"),
    _differs("clock_tolerance_seconds"),
)
LETTERS = Guess("guess.letters", "letters", say("that SEP carries letters outside Windows-1251"), explains_all=True)
SPACES = Guess("guess.outer-spaces", "outer_spaces", say("that SEP keeps spaces around a text"), explains_all=True)
PAYMENT = Guess(
    "guess.payment",
    "[templates], [namespaces]",
    say("the form of a payment message"),
    lambda profile, message: bool(profile.templates),
)
BATCH = Guess("guess.batch", "largest_batch", say("that a message may hold this many items"), _differs("largest_batch"))
# Only an audit leans on these two.
WAIT = Guess("guess.wait", "", say("that an answer is due within an hour, and a question about a gap within a day"))
PAIRING = Guess("guess.pairing", "", say("that this answers the request in the archive, and no earlier one like it"))

GUESSES = {guess.id: guess for guess in vars().copy().values() if isinstance(guess, Guess)}
