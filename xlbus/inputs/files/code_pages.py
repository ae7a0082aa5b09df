"""Which code page a file is in that is not Unicode, and so does not say."""

import re
from collections.abc import Iterable

USUAL = "cp1252"

_MARKS = "\xa0\xad–—‘’“”„…•·°ºª«»€£©®™§±×²³¼½¾¿¡´"
# A code page will do if it turns the bytes into the letters of one language. The first wins.
_ALPHABETS = {
    USUAL: ("áéíñóúü", "àáâãçéêíóôõú", "àâçèéêëîïôöùûüäœ", "äöüßé", "àèéìíòóùúçïü", "åäæéöø"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâî",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac_roman": ("áéíñóúü", "àâçèéêëîïôöùûüä"),
    "cp850": ("áéíñóúü", "àâçèéêëîïôöùûüä"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєії№",),
}
_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_SAMPLE_BYTES = 2**18
# No language has these signs inside its words, and none in Latin letters has five accents running.
_MARK_IN_WORD = re.compile(r"[^\W\d¹²³¼½¾][£©®™§±³¼½¾¿¡]+[^\W\d]|[a-z][–—]+[a-z]|[À-ž]{5}")


def code_page_of(files: Iterable[bytes]) -> tuple[str, str]:
    """The code page that the files share, and a warning unless it is plainly Windows-1252."""
    sample = b" ".join(sorted({w for data in files for w in _WORD.findall(data[:_SAMPLE_BYTES])}))
    page = next((page for page in _ALPHABETS if _spells(sample.decode(page, "replace"), page)), "")
    if page == USUAL:
        return page, ""
    page = page or USUAL
    word = sample.decode(page, "replace").split()[0]
    name = page.replace("cp1", "Windows-1").replace("cp", "code page ").replace("mac_r", "Mac R")
    return page, (
        f"is not UTF-8, and the code page was taken to be {name}, which gives names such as"
        f' "{word}". If they are wrong, save the files as CSV UTF-8.'
    )


def _spells(text: str, page: str) -> bool:
    letters = {letter for letter in text if not letter.isascii()} - set(_MARKS)
    is_latin = page != "cp1251"
    if _MARK_IN_WORD.search(text) or (not is_latin and re.search("(?i)[a-z]{2}", text)):
        return False
    return any(letters <= set(own + own.upper()) for own in _ALPHABETS[page])
