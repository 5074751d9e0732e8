"""What a column holds, going by its name."""

import re

_THING = "(?:calls?|contacts?|interactions?|conversations?|anrufe|inbound|incoming|phone|voice|number|num|no|nr|n|of)"
_MEAN = "(?:average|avg|mean|gem|ø)"
_SUM = "(?:total|tot|sum|sumof)"
_TIME = "(?:time|duration|length)"
_HANDLE = f"(?:handle|handling|handled|service|ser){_TIME}?"
_FORECAST = "(?:forecast|forecasted|expected|predicted|planned)"

# For each role, patterns for the name in small letters without spaces or units. Earlier patterns win.
_PATTERNS = {
    "calls": [
        f"{_SUM}?{_THING}*(?:offered|offer|presented|received|arrivals|nco|entered|aangeboden|angeboten|offerts)",
        f"{_SUM}?(?:actual)?{_THING}*(?:calls|contacts|interactions|volume|vol|count|inbound|incoming|demand|actuals?)"
        r"(?:(?:per)?(?:interval|period|halfhour|\d\d(?:min)?))?",
        "(?:anzahl|aantal|nombred)?(?:anrufe|oproepen|gesprekken|appels|llamadas|chamadas|chiamate)|n|y|value|anzahl|aantal",
        f"{_FORECAST}{_THING}*(?:volume|offered)?|{_THING}*(?:volume)?{_FORECAST}",
    ],
    "calls_per_hour": [f"{_FORECAST}?(?:calls|contacts|arrivals|volume|offered|rate)(?:per)?(?:hour|hr|h)|arrivalrate"],
    "answered": [
        f"{_SUM}?(?:is|was)?{_THING}*(?:{word})(?:yn|flag)?" for word in ("answered|answer|ans", "handled|acdcalls")
    ],
    "abandoned": [f"{_SUM}?(?:is|was)?{_THING}*(?:{word})(?:yn|flag)?" for word in ("aban(?:don(?:ed|s)?|d)?", "lost")],
    "agents": [
        f"{_MEAN}?{_THING}*(?:(?:staffed|loggedin|actual)?(?:agents|staff|positions)(?:staffed|loggedin|onduty)?|staffed)",
        f"{_MEAN}?posstaff",
    ],
    "handle_time": [
        f"(?:actual)?(?:aht|{_MEAN}{_THING}?{_HANDLE}|(?:handle|handling|service|ser){_TIME}{_MEAN}?|handle)",
        f"{_MEAN}?(?:bearbeitungszeit|afhandeltijd)|dmt|tmo",
        f"{_FORECAST}(?:aht|{_MEAN}?{_HANDLE})",
    ],
    "total_handle_time": [f"{_SUM}{_HANDLE}|{_HANDLE}{_SUM}"],
    "talk_time": [
        f"{_MEAN}?(?:talk|talking|acd|agentinteraction|conversation){_TIME}|{_MEAN}?talk|att|billsec",
        f"{_MEAN}?(?:call)?(?:duration|length)",
    ],
    "hold_time": [f"{_MEAN}?(?:customer)?hold{_TIME}?"],
    "wrap_time": [f"{_MEAN}?(?:wrap|wrapup|acw|aftercallwork|aftercontactwork){_TIME}?"],
    "total_talk_time": [f"{_SUM}talk{_TIME}?"],
    "total_hold_time": [f"{_SUM}hold{_TIME}?"],
    "total_wrap_time": [f"{_SUM}(?:wrap|wrapup|acw){_TIME}?"],
    "wait": [
        f"asa|{_MEAN}?(?:speed(?:of|to)?(?:answer|ans)|answerspeed)|{_MEAN}(?:queue)?answertime",
        f"(?:{_MEAN}|{_SUM})?(?:wait|waiting|waited|delay){_TIME}?|wartezeit|wachttijd",
        f"{_MEAN}?(?:(?:q|queue|queued|queueing|queuing|queuewait){_TIME}|queuewait|timeinqueue|timetoanswer)",
    ],
    "ring_time": [f"(?:ring|ringing){_TIME}?"],
    "abandon_time": [f"timetoabandon|abandon(?:ed)?{_TIME}"],
    "answered_at": ["(?:answer|answered|connect|connected|pickup|servicestart)(?:at|time|timestamp|datetime)"],
    "end": [
        "(?:interval|period|service)?(?:end|ended|ending|stop|hangup|disconnect)(?:at|time|timestamp|date|datetime)?",
        "to|until|bis",
    ],
    "length": ["(?:interval|period)(?:duration|length|size)"],
    "outcome": ["outcome|exitreason|result", "disposition", "status|state"],
    "queue": ["queue(?:name)?|warteschlange", "split|splitskill|skill(?:name|group)?|csq(?:name)?", "queueid"],
    "medium": ["media(?:type)?|medium|channel(?:type)?"],
    "direction": ["direction|initiationmethod", "type"],
    "agent": ["agent(?:name)?|server|partyname|answeredby|member|operator", "agentid"],
    "weekday": ["weekday|dayofweek|dow|dayname|day"],
    "year": ["year|yr|jahr"],
    "month": ["month|monat"],
    "day": ["dayofmonth|day|tag"],
    "minute": ["minutes?|min"],
}
_ROLES = {
    role: [re.compile(f"{_THING}?(?:{pattern}){_THING}?(?:count)?") for pattern in patterns]
    for role, patterns in _PATTERNS.items()
}
# Columns that can split one interval over several rows.
_GROUP = re.compile(
    "queue|skill|split|language|media|channel|team|site|region|group|department|campaign|location|lob|metric|measure"
)
_WHEN = [
    re.compile("arriv|entry|enter(?:ed|time|queue)|initiat"),
    re.compile("start|begin|^from$|^von$"),
    re.compile("date|time|interval|period|slot|hour|^hr$|when|day|^ds$|datum|zeit|tijd|heure|hora|fecha|stunde|^uur$"),
]
UNITS = {
    "ms": "milliseconds?|millis|msecs?|ms",
    "s": "seconds?|sekunden|secs?|sek|s",
    "min": "minutes?|minuten|mins?|m",
    "h": "hours?|hrs?|h",
    "day": "days?",
}
_CLOCK_UNITS = {"s": r"(?:h+:)?m+:ss|h*mmss", "h": "h+:mm"}


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower().replace("%", " pct ").replace("/h", " per h")
    return " ".join(re.findall(r"(?:[^\W_]|:)+", spaced)).rstrip(": ")


def name_and_unit(name: str) -> tuple[str, str | None]:
    """A name in small letters without spaces, and the unit of time that it ends in.

    >>> name_and_unit("Avg. Handle Time (min)")
    ('avghandletime', 'min')
    """
    words = re.sub(r"\b(?:utc|gmt|local)\b", "", _words(name)).strip()
    for unit, pattern in (*_CLOCK_UNITS.items(), *UNITS.items()):
        glued = "|(?:(?<=time)|(?<=aht))(?:in)?(?=...)" if unit in ("s", "min") else ""
        if found := re.search(f"(?:(?<! per)(?<! of)(?<! the) (?:in )?{glued})(?:{pattern})$", words):
            return words[: found.start()].replace(" ", ""), unit
    return words.replace(" ", ""), None


def squashed(name: str) -> str:
    """A name or keyword in small letters, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def find_roles(names: list[str]) -> dict[str, list[int]]:
    """For each role, the positions of the names that fit it best."""
    parts = (name_and_unit(name[:100]) for name in names)
    plain = [f"{name}perhour" if unit == "h" and name in ("calls", "volume") else name for name, unit in parts]
    roles = {}
    for role, patterns in _ROLES.items():
        fits = ([j for j, name in enumerate(plain) if name and pattern.fullmatch(name)] for pattern in patterns)
        if best := next(filter(None, fits), None):
            roles[role] = best
    return roles


def when_columns(names: list[str]) -> list[int]:
    """The positions of names that may tell when a call or interval starts, the likeliest first."""
    ranked = [j for pattern in _WHEN for j, name in enumerate(names) if pattern.search(squashed(name))]
    return list(dict.fromkeys(ranked))


def group_columns(names: list[str]) -> list[int]:
    """The positions of names such as skill, language or site."""
    return [j for j, name in enumerate(names) if _GROUP.search(squashed(name))]
