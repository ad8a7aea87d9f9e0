"""The typesetter and its fonts: DejaVu Sans for Latin, Greek and Cyrillic, and the system's for other scripts."""

import tempfile
import threading
from functools import cache
from importlib.resources import files
from pathlib import Path
from unicodedata import category

_SAMPLE = b'#set text(font: "DejaVu Sans")\n#sys.inputs.text'
_lock = threading.Lock()


class _Typesetter:
    def __init__(self) -> None:
        import typst

        # matplotlib's folder also has a font of boxes for every character, which would be taken before a real one.
        self._folder = tempfile.TemporaryDirectory(prefix="fatigue-fonts-")
        self._links = []
        for font in Path(str(files("matplotlib")), "mpl-data/fonts/ttf").glob("*.ttf"):
            if font.name.startswith(("DejaVu", "STIXGeneral")):
                self._links.append(link := Path(self._folder.name, font.name))
                link.symlink_to(font)
        fonts = typst.Fonts(font_paths=[self._folder.name])
        self.reports = typst.Compiler(str(files("service.reports") / "report.typ"), font_paths=fonts)
        self.samples = typst.Compiler(font_paths=fonts)

    def has_its_fonts(self) -> bool:
        return all(link.exists() for link in self._links)


_last = cache(_Typesetter)


def _typesetter() -> _Typesetter:
    if not _last().has_its_fonts():  # a cleaner of temporary files has been
        _last.cache_clear()
    return _last()


def can_print(text: str) -> bool:
    """An archival PDF may have no box in place of a character, so the typesetter refuses to make one."""
    import typst

    letters = " ".join(one for one in sorted(set(text)) if not one.isascii() and category(one) != "Cf")
    with _lock:
        try:
            _typesetter().samples.compile(_SAMPLE, sys_inputs={"text": letters}, pdf_standards="a-2b")
        except typst.TypstError:
            return False
    return True


def report(content: str) -> bytes:
    with _lock:
        pdf = _typesetter().reports.compile(format="pdf", sys_inputs={"content": content})
    assert isinstance(pdf, bytes)
    return pdf
