"""Bytes to text. What the file marks is followed, and what has to be guessed is said."""

import codecs
import re
import unicodedata

from charset_normalizer import from_bytes
from django.utils.translation import gettext as _

from timetabling.common.errors import Refused
from timetabling.validation.text import short

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
OTHER_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1257", "cp932", "gbk", "cp949", "cp950")
_LETTER_RUNS = re.compile(rb"[A-Za-z\x80-\xff]+")
_PUNCTUATION = str.maketrans(dict.fromkeys("\xa0‘’‚“”„–—…•·«»°§€£©®™×ºª²´¿¡،؛؟\u200c\u200e\u200f", " "))
_SAMPLE_BYTES = 200_000


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding was guessed. `encoding` is for files that are not plainly Unicode."""
    if marked := _unicode_form(data):
        return _strictly(data, marked), []
    if encoding:
        return _restore_persian(_strictly(data, encoding), encoding), []
    words = [
        word for word in _LETTER_RUNS.findall(data[_first_high_line(data) :][:_SAMPLE_BYTES]) if not word.isascii()
    ]
    guess = _guess(words)
    if guess is None:
        raise Refused(
            _(
                "line %(line)s is not UTF-8, and its code page is unclear; "
                "save the file as “CSV UTF-8”, or name the encoding (such as --encoding cp1251)"
            )
            % {"line": data.count(b"\n", 0, _first_high_line(data)) + 1}
        )
    text = _restore_persian(_strictly(data, guess), guess)
    sample = _restore_persian(b" ".join(words[:3]).decode(guess, "replace"), guess)
    note = _("not UTF-8, so read as %(encoding)s, giving “%(sample)s”; if that is wrong, name the encoding")
    return text, [note % {"encoding": guess, "sample": short(sample)}]


def check_encoding(name: str) -> None:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise Refused(
            _("There is no encoding “%(name)s”. Give one such as utf-8, cp1252 or cp1256.") % {"name": short(name)}
        ) from None


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:400]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) + high_bytes.count(6) > len(high_bytes) * 0.7:  # Latin or Arabic script
            return name
    text = data.decode("utf-8", "surrogateescape")
    stray = len(text) - len(text.encode("utf-8", "ignore").decode())
    proper = len(text) - len(text.encode("ascii", "ignore")) - stray
    return "utf-8" if stray == 0 or proper > stray else None  # mostly UTF-8 is damaged UTF-8, not a code page


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise Refused(
            _("line %(line)s has a character that is not valid %(encoding)s; retype it and save the file as UTF-8")
            % {"line": line, "encoding": encoding}
        ) from None


def _first_high_line(data: bytes) -> int:
    high = re.search(rb"[\x80-\xff]", data)
    return data.rfind(b"\n", 0, high.start() if high else 0) + 1


def _guess(words: list[bytes]) -> str | None:
    """Western and Persian are told by the shape of their words: statistics go wrong on a few names."""
    sample = b" ".join(words)
    western = sample.decode("cp1252", "replace").translate(_PUNCTUATION).split()
    if _most([_is_western(word) for word in western]) and any(len(word) > 1 for word in western or ["no letters"]):
        return "cp1252"
    if _most([_is_arabic_script(word) for word in sample.decode("cp1256").translate(_PUNCTUATION).split()]):
        return "cp1256"
    best = from_bytes(sample, cp_isolation=list(OTHER_CODE_PAGES)).best()
    return best.encoding if best and best.coherence >= 0.3 else None


def _most(verdicts: list[bool]) -> bool:
    return sum(verdicts) >= 0.95 * len(verdicts)


def _is_western(word: str) -> bool:
    """Letters, with accents only here and there. No language has ƒ, which is the first byte of katakana."""
    some_plain = len(word) == 1 or any(letter.isascii() for letter in word)
    return word.isalpha() and some_plain and not re.search(r"[^A-Za-z]{4}|ƒ", word)


def _is_arabic_script(word: str) -> bool:
    letters = word.strip("ABCDEFGHIJKLMNOPQRSTUVWXYZ")  # as in the name of a block
    return all(unicodedata.name(letter, "").startswith("ARABIC") for letter in letters) and (
        sum(map(str.isalpha, letters)) >= 0.7 * len(letters)
    )


def _restore_persian(text: str, encoding: str) -> str:
    """cp1256 lacks the Persian ی, so Windows writes the Arabic ي. Text with signs of Arabic is left alone."""
    arabic = re.search("[ةىك]", text) and not re.search("[پچژگک]", text)
    return text.replace("ي", "ی") if codecs.lookup(encoding).name == "cp1256" and not arabic else text
