"""The fixed words of the HTML summary. They are here, not in its template, so that each must have a translation."""

from conformance.language.phrases import say
from conformance.results.records import Status, Verdict

WORDS = {
    "title": say("SEP-4 conformance report"),
    "scope": say("Scope"),
    "stopped": say("The run did not finish"),
    "narrow": say("Some rules of its roles were not judged, and this verdict says nothing about them."),
    "passed": say("Passed rules"),
    "passed_note": say(
        "Each has one sample of its cases. The messages of the samples are in Allure and in the result."
    ),
    "cases": say("Cases"),
    "sample": say("Sample"),
    "particulars": say("What was tested"),
    "coverage": say("Coverage"),
    "coverage_note": say(
        "Rules passed, of the rules in each section. A rule is counted in the first section it cites."
    ),
    "rule": say("Rule"),
    "found": say("Found"),
    "wake": say("In its wake"),
    "exchange": say("Exchange"),
    "difference_note": say("Ids and times that the target assigns may differ lawfully."),
    "reach": say("How far the run reached"),
    "reach_note": say("The largest value that a case held, in each dimension. Nothing is known about larger ones."),
    "not_run": say("Not run"),
    "partly_run": say("Run only in part"),
    "all_ran": say("Every rule in scope was run."),
    "assumptions": say("Assumptions"),
    "assumptions_note": say(
        "The NBU texts leave some matters to documents that the suite lacks. The verdict rests on these settings."
    ),
    "changed": say("changed"),
    "assumed": say("Assumed rules"),
    "assumed_note": say("No NBU text states these rules. Breaking one only warns, unless it is binding."),
    "message": say("Message"),
    "fields": say("Field rules"),
    "others": say("Other rules"),
    "binding": say("Binding"),
}
MEANINGS = {
    Verdict.CONFORMS: say("The target broke no binding rule in this scope, known failures aside."),
    Verdict.DOES_NOT_CONFORM: say("At least one rule failed. Start with the first problem below."),
    Verdict.NO_VERDICT: say("The target broke or could not be reached, too little was run, or a setting hid a rule."),
}
CLEAN = say("The target broke no binding rule in this scope.")
# The heading of each kind of problem, and what it means for the verdict.
PARTS = {
    Status.FAILED: (say("Failures"), say("Each cause comes with the rules that most likely failed in its wake.")),
    Status.ERROR: (say("Target errors"), say("The target gave no answer that could be judged.")),
    Status.WARNED: (say("Warnings"), say("These rest on a guess or are advisory, and do not fail the run.")),
    Status.KNOWN: (say("Known failures"), say("The baseline sets these failures aside until its entries expire.")),
}
