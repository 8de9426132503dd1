"""What people write in a cell for which they have nothing yet."""

from timetabling.validation.text import keyword, tidy

HIDDEN = "(hidden)"  # in a download, for an address that its reader may not see

_NOT_YET = {
    *("tba", "tbd", "tbc", "na", "none", "null", "unknown", "pending"),
    *(f"tobe{word}" for word in ("announced", "advised", "arranged", "assigned", "confirmed", "decided", "determined")),
    *("نامشخص", "نامعلوم", "اعلامنشده", "تعییننشده", "ندارد"),
}
_NOBODY = {"staff", "thestaff", "nn", "vacant", "unassigned", "notassigned", "nobody", "اساتیدگروه", "گروهاساتید"}
_NO_TIME = {"arr", "arranged", "byarrangement", "online", "async", "asynchronous"}
_DASHES = "-‐‑–—−?؟ "


def is_placeholder(text: str) -> bool:
    return keyword(text) in _NOT_YET or not tidy(text).strip(_DASHES)


def means_nobody(text: str) -> bool:
    """Also `Staff TBA`, as a system writes it that wants a surname and a name."""
    words = tidy(text).split()
    return _nobody(text) or (len(words) == 2 and all(map(_nobody, words)))


def means_no_time(text: str) -> bool:
    return is_placeholder(text) or keyword(text) in _NO_TIME


def _nobody(text: str) -> bool:
    return is_placeholder(text) or keyword(text) in _NOBODY
