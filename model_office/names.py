"""Matches names as people type them."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """The form in which two spellings of one name agree. A plus or a last minus makes another.

    >>> plain(" 20-Pay Life "), plain("Preferred+"), plain("A-")
    ('20_pay_life', 'preferred_plus', 'a_minus')
    """
    folded = unicodedata.normalize("NFKC", name).casefold().strip()
    spelled = re.sub(r"(?<=[^\W_])-$", " minus", folded.replace("+", " plus "))
    return re.sub(r"[\W_]+", "_", spelled).strip("_") or folded


@lru_cache(maxsize=4096)
def plain_code(code: str) -> str:
    """As `plain`, but any sign makes another code. A star after a word only marks a footnote.

    >>> [plain_code(code) for code in ("OL#", "OL*", "Whole Life*", "-1", "10.0")]
    ['ol#', 'ol*', 'whole_life', '1-', '10']
    """
    text = re.sub(r"(?<=[a-z]{3})[*†]+$|\.0$", "", code.strip())
    return plain(text) + "".join(re.findall(r"[#*$@!?<>=~^]|^-(?=\d)", text))
