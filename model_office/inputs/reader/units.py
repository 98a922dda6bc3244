"""The units that headings, titles and footnotes state."""

import math
import re
import unicodedata
from functools import lru_cache

_MONEY = r"(?:us\$|[$€£]|\b(?:usd|eur|gbp|cad|(?:u\.?s\.? )?dollars?)\b)"
_THOUSAND = r"1[,. ]?000(?![,. ]?\d)"


def _words(word: str, letters: str) -> str:
    """ "In millions", "$ million" and "(mm)", but not "over $1 million"."""
    either = f"(?:{word}|{letters})"
    return (
        rf"\b{word}s\b(?! of (?!{_MONEY}|euro|pound))|\bin {word}\b"
        rf"|{_MONEY} ?{either}\b|(?<=\(){either}(?=\))"
        rf"|(?<!\d)(?<!\d )\b(?:{word} ?(?:{_MONEY}(?<!dollar)|$)"
        rf"|(?:{letters}) ?(?:{_MONEY}|usd|eur))"
    )


_MULTIPLES = {
    1e9: _words("billion", "bn"),
    1e6: _words("million", "mm|ml?n|mill?|mio|(?-i:m)") + r"|(?<![\d,.])000,000(?:'?s)?",
    1e3: _words("thousand", "k|thous?|thsd|ths|tsd")
    + rf"|(?<![\d,.])(?<!\d )['’]?000(?:['’]?s)?(?![\d,.])|\b{_THOUSAND}['’]?s\b"
    + rf"|(?:\b(?:in|units of|x)|[×*]) ?\$?{_THOUSAND}(?:['’]?s)?|\(\$?{_THOUSAND}\)"
    + r"|(?:(?<=amt)|(?<=amount)|(?<=face)|(?<=\bin)) k$",
    100: r"\b(?:in )?hundreds\b",
    0.01: r"\bcents\b",
    # M is a thousand to an underwriter, and a million to an accountant.
    math.nan: rf"{_MONEY} ?(?-i:M)\b|\((?-i:M)\)|\b(?-i:M) ?{_MONEY}|\b(?:lakh|crore)s?\b"
    + r"|\b(?:tens|hundreds) of\b|\brounded to(?: the nearest)? *\0|\b[tm](?:usd|eur)\b"
    + r"|\b(?:units? ?(?:of|=|:)|(?:scale|multiplier):) ?\$?[1-9][\d,]*000\b"
    + r"|\b(?:\d+,|10+)000'?s\b",
    1: rf"\({_MONEY}\)|\bin (?:whole |actual )?{_MONEY}|{_MONEY}$",
}
_POWER = r"10\^\d|1(?:[,. ]?0){2,6}(?![,. ]?\d| ?k\b)"
_PER = (
    rf"(?:\bper:?|/|\bout of|\bin every) ?\$?({_POWER})"
    rf"|\bper \$?([1-9]\d{{0,2}}(?:,?000| ?k))\b(?![,.]?\d)"
    rf"|(?<![\d,.])({_POWER})(?:ths\b|(?=[ ×*·x]*[qw](?![a-su-w])))"
)
_TIMES = rf"(?:\bx|[×*]) ?\$?({_POWER})"
_PERS = {
    100_000: r"\bper hundred thousand",
    10_000: r"\bper ten thousand|\bbasis points?\b|\bbps?\b|‱",
    1000: r"\bper ?(?:thousand|mille?|k|m)\b|‰",
    1_000_000: r"\bper (?:1 |one )?million|\bppm\b",
    100: r"(?<!\d)(?<!\d )(?:%|\bper ?cent(?:ages?)?\b|\bpct\b)|\bper hundred",
}
_FILLING = rf"\b(?:in|of|omitted|units|whole|actual)\b|{_MONEY}"
_SHORT_PERIOD = r"mo?n?thly|quarterly|qtr?ly|weekly|daily|semi-? ?annual|half-? ?yearly|modal"


def multiple_in(text: str) -> float | None:
    """The dollars that each 1 stands for, where the text says. NaN if it is not clear.

    >>> multiple_in("Face ($000s)"), multiple_in("USD mm"), multiple_in("Over $1 million")
    (1000.0, 1000000.0, None)
    """
    text = _without(_spaced(text), _PER, *_PERS.values())
    found: list[float] = []
    for multiple, pattern in _MULTIPLES.items():
        text, count = re.subn(pattern, "\0", text, flags=re.IGNORECASE)
        found += [multiple] if count and (multiple != 1 or not found) else []
    return None if not found else found[0] if len(found) == 1 else math.nan


@lru_cache(maxsize=4096)
def per_in(text: str) -> int | None:
    """What rates are per, where the text says.

    >>> per_in("1000 qx"), per_in("Lapse (%)"), per_in("per 10,000"), per_in("80% of CSO")
    (1000, 100, 10000, None)
    """
    text = _spaced(text).lower()
    if found := re.search(f"{_PER}|{_TIMES}", text):
        size = max(found.groups("")).replace("k", "000")
        return int(10 ** int(size[-1]) if "^" in size else re.sub(r"\D", "", size))
    return next((per for per, pattern in _PERS.items() if re.search(pattern, text)), None)


def short_period_in(heading: str, titles: list[str]) -> str | None:
    """The text that says that figures are for less than a year. "Monthly report" does not."""
    each = r"(?:per|a|each|/) ?(?:month|mo|mth|quarter|qtr|week)\b"
    if re.search(rf"(?i)\b(?:{_SHORT_PERIOD}|months?|mo|mth|qtr|p\.m)\b|{each}", _spaced(heading)):
        return heading
    rates = (
        "(?:rate|premium|lapse|mortalit|probabilit|withdrawal|decrement|figure|amount|sales|issues)"
    )
    period = f"(?:{_SHORT_PERIOD})"
    said = rf"(?i){period}(?: \w+){{0,2}} {rates}|{rates}\w*,? (?:are |\()?{period}|{each}"
    if re.search(r"(?i)annual|yearly", heading):
        return None
    is_about_the_file = re.compile(r"(?i)\b(report|listing|extract|updated|fees?)\b").search
    return next((t for t in titles if re.search(said, t) and not is_about_the_file(t)), None)


def without_units(text: str) -> str:
    """The name in a heading.

    >>> without_units("Face amount (in thousands of dollars)").split()
    ['Face', 'amount']
    """
    marked = _without(_spaced(text), _PER, _TIMES, *_PERS.values(), *_MULTIPLES.values(), by="\0")
    around = rf"(?:{_FILLING}|[\s(),'’]|\0)*"
    return re.sub(rf"{around}\0{around}", " ", marked, flags=re.IGNORECASE)


def _spaced(text: str) -> str:
    text = re.sub(r"_|(?<=[a-z])(?=Per\d)", " ", text[:500].replace("\0", ""))
    text = re.sub(r"\b10(?:⁻?([²³⁴⁵⁶])|\^-(\d))|\b1[eE]\+?0?([2-6])\b", _as_a_power, text)
    return " ".join(text.split())


def _as_a_power(found: re.Match[str]) -> str:
    return f"10^{unicodedata.digit(max(found.groups('')))}"


def _without(text: str, *patterns: str, by: str = " ") -> str:
    for pattern in patterns:
        text = re.sub(pattern, by, text, flags=re.IGNORECASE)
    return text
