"""What one browser tab is working on, for one run of the page. The case itself is on disk."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from model_office.app.cases import Case, Cases, Content, get, put
from model_office.errors import InputError
from model_office.scenario.kept import Kept
from model_office.scenario.keys import Key
from model_office.scenario.scenario import Scenario, checked
from model_office.tax import regime_of

Made = TypeVar("Made")

MOST_REMEMBERED = 20


@dataclass
class SessionState:
    cases: Cases
    case: Case
    steps: list[str] = field(default_factory=list)
    """What a panel knows to be still to do. They come before the errors that follow."""
    gaps: list[tuple[str, Any]] = field(default_factory=list)
    """Places that a panel has left, each for one plan's gap to its reported reserve."""

    @property
    def content(self) -> Content:
        return self.case.document.content

    def __getitem__(self, key: Key) -> Any:
        return get(self.content, key)

    @property
    def scenario(self) -> Scenario:
        return remembered(repr(self.content), lambda: checked("", self.case.document, kept=kept()))

    @property
    def has_election(self) -> bool:
        """Whether the case is under the 1959 Act. While it has a fault, the last answer stands."""
        with suppress(InputError):
            st.session_state["has election"] = regime_of(self.scenario).has_election
        return bool(st.session_state.get("has election"))

    def set(self, changes: Mapping[Key, Any]) -> None:
        """Save these at once, right or wrong, so that nothing typed is lost. None clears a key."""
        with refusals():
            self.cases.migrate()
            # Another tab may have changed the case since this one was drawn.
            self.case = Case(self.case.name, self.case.path, self.case.is_own)
            content = deepcopy(self.content)
            for key, value in changes.items():
                put(content, key, value)
            self.open(self.cases.save(self.case, content))

    def open(self, case: Case) -> None:
        self.case = case
        if st.query_params.get("case") != case.name:
            st.query_params["case"] = case.name


@contextmanager
def refusals() -> Iterator[None]:
    """Why something was not done is shown above the answer, where nothing can cover it."""
    try:
        yield
    except InputError as error:
        st.session_state["refusals"] = [*st.session_state.get("refusals", ()), *error.faults]


def kept() -> Kept:
    """So that an edit reads no file again, and works out only what it touches."""
    return st.session_state.setdefault("kept", Kept())  # type: ignore[no-any-return]


def remembered(key: Hashable, make: Callable[[], Made]) -> Made:
    """The page is run afresh at every click, and most clicks change no figure."""
    memory: dict[Hashable, Any] = st.session_state.setdefault("memory", {})
    if key not in memory:
        try:
            memory[key] = make()
        except InputError as error:
            memory[key] = InputError(*error.faults)
    memory[key] = found = memory.pop(key)
    for stale in list(memory)[:-MOST_REMEMBERED]:
        del memory[stale]
    if isinstance(found, InputError):
        raise InputError(*found.faults)
    return found  # type: ignore[no-any-return]


def is_remembered(key: Hashable) -> bool:
    return key in st.session_state.get("memory", ())


def has_been(name: str, is_now: bool) -> bool:
    """What opens because it needs work stays open once that is done."""
    if is_now:
        st.session_state[f"open {name}"] = True
    return f"open {name}" in st.session_state


def bound(name: str, shown: Any, take: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments that make a widget show this value, and hand over any new one."""
    if name not in st.session_state or st.session_state[name] != shown:
        st.session_state[name] = shown
    return {"key": name, "on_change": lambda: take(st.session_state[name])}


def upload(
    words: str, name: str, take: Callable[[dict[str, bytes]], object], *, several: bool = False
) -> None:
    """The box is emptied each time, or a browser would ignore a corrected file of the same name."""
    turn = st.session_state.setdefault("uploads", 0)

    def taken() -> None:
        given = st.session_state[f"{name}-{turn}"]
        st.session_state["uploads"] += 1
        with refusals():
            if files := given if several else ([given] if given else []):
                take({file.name: file.getvalue() for file in files})

    st.file_uploader(words, key=f"{name}-{turn}", on_change=taken, accept_multiple_files=several)
