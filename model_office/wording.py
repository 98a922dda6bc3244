"""Small pieces of plain English, from which findings are put together."""

import re
from collections.abc import Iterable
from itertools import groupby

LARGE_SUMS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+")


def dollars(amount: float) -> str:
    """A sum as it is spoken.

    >>> dollars(5_812_345), dollars(-12_345.6), dollars(999_999.7), dollars(120e6)
    ('$5.8 million', '-$12,346', '$1.0 million', '$120 million')
    """
    size = round(abs(amount))
    sign = "-" if amount < 0 and size else ""
    if size >= 1e18:
        return f"{sign}${size:.2e}"
    for scale, word in LARGE_SUMS:
        if size >= max(scale * 0.9995, 1e6):
            return f"{sign}${size / scale:,.{0 if size >= 99.95 * scale else 1}f} {word}"
    return f"{sign}${size:,}"


def percent(share: float) -> str:
    """A rate or share, with no idle zeros. A small one does not read as nothing.

    >>> percent(0.03), percent(0.0275), percent(0.123456), percent(0.000012)
    ('3%', '2.75%', '12.3%', '0.0012%')
    """
    places = 1 if abs(share) >= 0.1 else 2 if abs(share) >= 0.001 else 4
    return f"{share * 100:z,.{places}f}".rstrip("0").rstrip(".") + "%"


def counted(number: float, noun: str, plural: str = "") -> str:
    """A number with its noun.

    >>> counted(1, "plan"), counted(1200, "policy", "policies")
    ('1 plan', '1,200 policies')
    """
    return f"{number:,.0f} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int | None = None) -> str:
    """Items in a sentence; past `most` of them, the rest are counted.

    >>> listed(["a", "b", "c"]), listed("abcde", most=2)
    ('a, b and c', 'a, b and 3 others')
    """
    words = list(items)
    if most is not None and len(words) > most + 1:
        words[most:] = [f"{len(words) - most} others"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def ranges(numbers: Iterable[int], noun: str = "year") -> str:
    """Whole numbers, with each run shortened. Calendar years read best with no noun.

    >>> ranges([1, 2, 3, 7]), ranges([4], "age"), ranges([1966, 1967], "")
    ('years 1 to 3 and 7', 'age 4', '1966 and 1967')
    """
    given = {int(number) for number in numbers}
    every = range(min(given, default=0), max(given, default=0) + 1)
    words = listed(spans(every, (number in given for number in every)))
    return f"{noun}{'' if len(given) == 1 else 's'} {words}" if noun else words


def spans(labels: Iterable[int], chosen: Iterable[object], shortest: int = 3) -> list[str]:
    """Each run of neighbors that are chosen, such as ages "10 to 40" of 10, 20, 30, 40 and 50."""
    parts: list[str] = []
    for is_chosen, pairs in groupby(zip(labels, chosen, strict=True), key=lambda pair: pair[1]):
        run = [str(each) for each, _ in pairs if is_chosen]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) >= shortest else run
    return parts


def label(name: str) -> str:
    """The name of a plan or strategy, as a heading. One already written for people is kept.

    >>> label("20_pay_life"), label("life_paid_up_65"), label("WL_2a")
    ('20-pay life', 'Life paid up at 65', 'WL_2a')
    """
    if not re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)*", name):
        return name
    words = re.sub(r"(\d)_(pay|year)(?=_|$)", r"\1-\2", name).replace("_", " ")
    return sentence(re.sub(r"paid up (?=\d)", "paid up at ", words))


def sentence(text: str) -> str:
    """With a capital first letter, and the rest left alone."""
    return text[:1].upper() + text[1:]


def printable(text: str) -> str:
    """On one line, and free of the codes that steer a terminal or spoil an XML file."""
    return UNPRINTABLE.sub(" ", text)
