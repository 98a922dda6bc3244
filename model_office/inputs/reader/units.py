"""The units that headings, titles and footnotes state."""

import math
import re

_MONEY = r"(?:us\$|[$€£]|\b(?:usd|eur|gbp|cad|(?:u\.?s\.? )?dollars?)\b)"
_THOUSAND = r"1[,. ]?000(?![,. ]?\d)"


def _words(word: str, letters: str) -> str:
    """ "In millions", "$ million" and "(mm)", but not "over $1 million"."""
    either = f"(?:{word}|{letters})"
    return (
        rf"\b{word}s\b|\bin {word}\b|{_MONEY} ?{either}\b|(?<=\(){either}(?=\))"
        rf"|(?<!\d)(?<!\d )\b(?:{word} ?(?:{_MONEY}(?<!dollar)|$)"
        rf"|(?:{letters}) ?(?:{_MONEY}|usd|eur))"
    )


_MULTIPLES = {
    1e9: _words("billion", "bn"),
    1e6: _words("million", "mm|mn|mil|mio|(?-i:m)") + r"|(?<![\d,.])000,000(?:'?s)?",
    1e3: _words("thousand", "k|thous?|thsd|ths")
    + rf"|(?<![\d,.])(?<!\d )['’]?000(?:['’]?s)?(?![\d,.])|\b{_THOUSAND}['’]?s\b"
    + rf"|(?:\b(?:in|units of|x)|[×*]) ?\$?{_THOUSAND}(?:['’]?s)?|\(\$?{_THOUSAND}\)",
    100: r"\b(?:in )?hundreds\b",
    0.01: r"\bcents\b",
    # M is a thousand to an underwriter, and a million to an accountant.
    math.nan: rf"{_MONEY} ?(?-i:M)\b|\((?-i:M)\)|\b(?-i:M) ?{_MONEY}|\b(?:lakh|crore)s?\b",
    1: rf"\({_MONEY}\)|\bin (?:whole |actual )?{_MONEY}|{_MONEY}$",
}
_POWER = r"10\^\d|1(?:[,. ]?0){2,6}(?![,. ]?\d)"
_PER = rf"(?:\bper|/) ?\$?({_POWER})|(?<![\d,.])({_POWER})(?=[ ×*·x]*[qw](?![a-su-w]))"
_TIMES = rf"(?:\bx|[×*]) ?\$?({_POWER})"
_PERS = {
    100_000: r"\bper (?:hundred thousand|100k)",
    10_000: r"\bper (?:ten thousand|10k)|\bbasis points?\b|\bbps?\b",
    1000: r"\bper ?(?:thousand|mille?|1?k|m)\b|‰",
    1_000_000: r"\bper million",
    100: r"(?<!\d)(?<!\d )(?:%|\bper ?cent(?:ages?)?\b|\bpct\b)|\bper hundred",
}
_FILLING = rf"\b(?:in|of|omitted|units|whole|actual)\b|{_MONEY}"
_SHORT_PERIOD = r"monthly|quarterly|weekly|daily|semi-? ?annual|half-? ?yearly|modal"


def multiple_in(text: str) -> float | None:
    """The dollars that each 1 stands for, where the text says. NaN if it is not clear.

    >>> multiple_in("Face ($000s)"), multiple_in("USD mm"), multiple_in("Over $1 million")
    (1000.0, 1000000.0, None)
    """
    text = _without(_spaced(text), _PER, *_PERS.values())
    found: list[float] = []
    for multiple, pattern in _MULTIPLES.items():
        text, count = re.subn(pattern, " ", text, flags=re.IGNORECASE)
        found += [multiple] * bool(count and (multiple != 1 or not found))
    return None if not found else found[0] if len(found) == 1 else math.nan


def per_in(text: str) -> int | None:
    """What rates are per, where the text says.

    >>> per_in("1000 qx"), per_in("Lapse (%)"), per_in("per 10,000"), per_in("80% of CSO")
    (1000, 100, 10000, None)
    """
    text = _spaced(text).lower()
    if found := re.search(f"{_PER}|{_TIMES}", text):
        power = max(found.groups(""))
        return int(10 ** (int(power[-1]) if "^" in power else power.count("0")))
    return next((per for per, pattern in _PERS.items() if re.search(pattern, text)), None)


def short_period_in(heading: str, titles: list[str]) -> str | None:
    """The text that says that figures are for less than a year. "Monthly report" does not."""
    each = r"(?:per|a|each|/) ?(?:month|quarter|week)\b"
    if re.search(rf"(?i)\b(?:{_SHORT_PERIOD}|months?|mthly)\b|{each}", _spaced(heading)):
        return heading
    rates = "(?:rate|premium|lapse|mortalit|probabilit|withdrawal|decrement)"
    period = f"(?:{_SHORT_PERIOD})"
    said = rf"(?i){period}(?: \w+){{0,2}} {rates}|{rates}\w*,? (?:are |\()?{period}|{each}"
    is_yearly = re.search(r"(?i)annual|yearly", heading)
    return None if is_yearly else next((line for line in titles if re.search(said, line)), None)


def without_units(text: str) -> str:
    """The name in a heading.

    >>> without_units("Face amount (in thousands of dollars)").split()
    ['Face', 'amount']
    """
    marked = _without(_spaced(text), _PER, _TIMES, *_PERS.values(), *_MULTIPLES.values(), by="\0")
    around = rf"(?:{_FILLING}|[\s(),'’]|\0)*"
    return re.sub(rf"{around}\0{around}", " ", marked, flags=re.IGNORECASE)


def _spaced(text: str) -> str:
    return " ".join(text[:500].replace("_", " ").replace("\0", "").split())


def _without(text: str, *patterns: str, by: str = " ") -> str:
    for pattern in patterns:
        text = re.sub(pattern, by, text, flags=re.IGNORECASE)
    return text
