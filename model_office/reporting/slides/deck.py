"""The slides' frame: title, subtitle, footnotes, and words sized to fit. Lengths are in points."""

import math
from collections.abc import Iterable, Sequence
from io import BytesIO
from typing import Any, NamedTuple, Self

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Length, Pt
from rich.cells import cell_len

from model_office.reporting.glossary import Term
from model_office.reporting.palette import BLUE, INK, MUTED, NAVY
from model_office.version import __version__
from model_office.wording import printable

Slide = Any
"""python-pptx types few of the things that a slide holds."""

WIDTH, HEIGHT, MARGIN = 960, 540, 40
FONT = "Arial"
LETTER, LEADING = 0.53, 1.2
"""The mean width of a letter and the height of a line, as shares of the type's size."""
SMALLEST = 10
MOST_TERMS = 5
TITLE_ONLY = 5


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    def split(self, share: float, gap: float = 30) -> tuple[Self, Self]:
        first = share * (self.width - gap)
        second = self._replace(left=self.left + first + gap, width=self.width - gap - first)
        return self._replace(width=first), second

    def lengths(self) -> list[Length]:
        return [Pt(each) for each in self]


class Deck:
    def __init__(self, title: str) -> None:
        self.title = printable(title)
        self._file: Any = Presentation()
        stretch = Pt(WIDTH) / self._file.slide_width
        self._file.slide_width, self._file.slide_height = Pt(WIDTH), Pt(HEIGHT)
        # The library's template is narrow, and a slide that the user adds should fit too.
        for layout in (*self._file.slide_layouts, self._file.slide_master):
            for shape in layout.placeholders:
                left, top, width, height = shape.left, shape.top, shape.width, shape.height
                shape.left, shape.width = round(left * stretch), round(width * stretch)
                shape.top, shape.height = top, height
        about = self._file.core_properties
        about.title, about.comments = self.title[:255], f"Made by model-office {__version__}"
        about.author = about.last_modified_by = ""

    def __len__(self) -> int:
        return len(self._file.slides)

    def add_slide(
        self, title: str, subtitle: str, terms: Sequence[Term], *, opening: bool = False
    ) -> tuple[Slide, Box]:
        """The slide, and the room that is left on it."""
        slide = self._file.slides.add_slide(self._file.slide_layouts[TITLE_ONLY])
        width = WIDTH - 2 * MARGIN
        top, height = (62, 140) if opening else (22, 58)
        heading = slide.shapes.title
        box = Box(MARGIN, top, width, height)
        heading.left, heading.top, heading.width, heading.height = box.lengths()
        size = size_to_fit([title], box._replace(width=0.92 * width), 28 if opening else 22)
        _fill(heading.text_frame, [("", title)], size, NAVY, bold=True)
        heading.text_frame.vertical_anchor = MSO_ANCHOR.MIDDLE
        top += height + (16 if opening else 2)
        if opening:
            self.write(slide, Box(MARGIN, 32, width, 26), [("", self.title)], 20, BLUE)
        if subtitle:
            self.write(slide, Box(MARGIN, top, width, 28), [("", subtitle)], 13, MUTED)
            top += 30
        notes = [(f"{term.name}: ", term.meaning) for term in terms[:MOST_TERMS]]
        depth = (
            sum(lines_in("".join(note), width, SMALLEST) for note in notes) * SMALLEST * LEADING + 2
        )
        bottom = HEIGHT - 30 - depth
        if notes:
            self.write(slide, Box(MARGIN, bottom, width, depth), notes, SMALLEST, MUTED)
        if not opening:
            footer = f"{len(self)}  |  {shortened(self.title, 150)}"
            self.write(slide, Box(MARGIN, HEIGHT - 22, width, 14), [("", footer)], SMALLEST, MUTED)
        return slide, Box(MARGIN, top, width, bottom - top - 6)

    def write(
        self,
        slide: Slide,
        box: Box,
        paragraphs: Sequence[tuple[str, str]],
        largest: int,
        color: str = INK,
        spacing: float = 0,
    ) -> None:
        """Each paragraph is its opening words, in bold, and the rest."""
        room = box._replace(height=box.height - spacing * len(paragraphs))
        size = size_to_fit(map("".join, paragraphs), room, largest)
        frame = slide.shapes.add_textbox(*box.lengths()).text_frame
        _fill(frame, paragraphs, size, color)
        for paragraph in frame.paragraphs:
            paragraph.space_after = Pt(spacing)

    def write_list(
        self, slide: Slide, box: Box, heading: str, items: Sequence[str], largest: int = 17
    ) -> None:
        if items:
            self.write(slide, box, [(heading, ""), *(("", i) for i in items)], largest, spacing=8)

    @staticmethod
    def lines(texts: Iterable[str]) -> str:
        return "\n".join(map(printable, texts))

    def saved(self) -> bytes:
        output = BytesIO()
        self._file.save(output)
        return output.getvalue()


def set_type(font: Any, size: float, color: str = INK, bold: bool = False) -> None:
    font.name, font.size, font.bold = FONT, Pt(size), bold
    font.color.rgb = rgb(color)


def rgb(color: str) -> RGBColor:
    return RGBColor(*bytes.fromhex(color.removeprefix("#")))  # type: ignore[no-untyped-call]


def paint(fill: Any, color: str) -> None:
    fill.solid()
    fill.fore_color.rgb = rgb(color)


def lines_in(text: str, width: float, size: float) -> int:
    return max(math.ceil(cell_len(text) * size * LETTER / width), 1)


def size_to_fit(texts: Iterable[str], box: Box, largest: int) -> int:
    """PowerPoint shrinks words to fit only once they are edited, so the size is chosen here."""
    paragraphs = list(texts)
    for size in range(largest, SMALLEST, -1):
        if (
            sum(lines_in(text, box.width, size) for text in paragraphs) * size * LEADING
            <= box.height
        ):
            return size
    return SMALLEST


def shortened(text: str, most: int) -> str:
    """The middle goes, since names that are alike mostly differ at the end."""
    return text if len(text) <= most else f"{text[: most - most // 3 - 1]}…{text[-(most // 3) :]}"


def _fill(
    frame: Any, paragraphs: Sequence[tuple[str, str]], size: int, color: str, bold: bool = False
) -> None:
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    for number, (lead, rest) in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.alignment = PP_ALIGN.LEFT
        for text, heavy in ((lead, True), (rest, bold)):
            if text:
                run = paragraph.add_run()
                run.text = printable(text)
                set_type(run.font, size, color, heavy)
