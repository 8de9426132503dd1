import pytest

from timetabling.common.errors import Refused
from timetabling.files.workbook.decoding import decode

RUSSIAN = "Линейная алгебра, Математический анализ, История России, Иностранный язык, Теория вероятностей"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_guess_and_overrides_a_named_code_page(encoding):
    text = "code,name\nT1,علی\n"
    assert decode(text.encode(encoding), "cp1252") == (text, [])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1252") for name in ("Zoë", "Größe", "Été à Évry", "O’Neil – 2", "8:00–9:00")),
        *((name, "cp1256") for name in ("رضا", "آزمایشگاه فیزیک", "ریاضی 1", "قاعة المحاضرات")),
        (RUSSIAN, "cp1251"),
    ],
)
def test_a_code_page_is_found_and_said(name, encoding):
    text, [note] = decode(f"code,name\nT1,{name}\n".replace("ی", "ي").encode(encoding))
    assert text == f"code,name\nT1,{name}\n"
    assert encoding in note


@pytest.mark.parametrize(("name", "encoding"), [("飯庇表ザカゥキ", "cp932"), ("Биге", "cp1251"), ("讳烈假际", "gbk")])
def test_too_little_text_to_tell_is_refused_until_the_encoding_is_named(name, encoding):
    data = f"code,name\nT1,{name}\n".encode(encoding)
    with pytest.raises(Refused, match=r"line 2 .* --encoding"):
        decode(data)
    assert name in decode(data, encoding)[0]


def test_one_stray_byte_does_not_turn_utf8_into_a_code_page():
    with pytest.raises(Refused, match="line 2 has a character"):
        decode("Zoë Müller\n".encode() + "Noé".encode("cp1252"))
