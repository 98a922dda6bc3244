"""Matches names as people type them."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """The form in which two spellings of one name agree.

    >>> plain(" 20-Pay Life ")
    '20_pay_life'
    """
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]+", "_", folded).strip("_") or folded.strip()
