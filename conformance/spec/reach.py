"""The dimensions in which a run says how far it looked."""

from conformance.language.phrases import say

DIMENSIONS = {
    "transactions": say("Transactions in one payment or entry"),
    "entries": say("Entries in one block of a statement"),
    "pages": say("Pages of one statement"),
    "blocks": say("Blocks of one statement"),
    "page_bytes": say("Bytes in one page"),
    "duplicate_pages": say("Pages of one duplicate"),
    "kept_statements": say("Statements kept for one participant"),
    "repeats": say("Repeats of one element in a request"),
    "securities": say("Securities in one deal"),
    "number": say("Number of a notification"),
    "gaps": say("Notifications missing at once"),
    "ids": say("Message ids in one history"),
    "id_bytes": say("Bytes in an end-to-end id"),
    "kopecks": say("Kopecks in one amount"),
    "days": say("Days that the clock moved in one history"),
    "restarts": say("Restarts in one history"),
}
