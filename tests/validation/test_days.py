import pytest

from timetabling.validation.days import read_day, read_days, settle_lone_t

SPELLINGS = {
    "Mon": ["Monday", "MON", "mon.", "دوشنبه", "دو شنبه", "۲شنبه", "M"],
    "Thu": ["R", "Th", "TH"],
    "Fri": ["FR"],
    "Tue Sun": ["سه‌شنبه، يكشنبه", "tues, SUNDAY", "Tue Sun", "Tue;Sun;"],
    "Sat Sun Mon": ["Sat-Mon", "Saturday to Monday", "شنبه تا دوشنبه", "sat – sun, mon", "SaSuMo"],
    "Mon Wed Fri": ["MWF", "mwf", "M W F", "M/W/F", "M-W-F", "M, W, F", "M.W.F.", "MoWeFr", "MonWedFri"],
    "Tue Thu": ["TR", "TTh", "TTH", "TuTh", "TUTH", "T/Th", "T, R", "TT", "Tue & Thu"],
    "Mon Tue Wed Thu Fri": ["MTWRF", "MTWThF", "MTWTF", "MTWHF", "M-F", "M;T;W;T;F"],
    "Mon Tue Wed Thu Fri Sat Sun": ["MTWRFSU", "MTWTFSS", "MTWThFSaSu"],
    "Tue Fri": ["TF"],
    "Wed Sat": ["WS"],
    "Sat Sun": ["SaSu", "S/U", "SS"],
}


def test_each_spelling_gives_the_same_days():
    expected = {text: days for days, texts in SPELLINGS.items() for text in texts}
    assert {text: " ".join(read_days(text)) for text in expected} == expected


@pytest.mark.parametrize("text", ["Mun", "3", "Mon-Tue-Wed", "MM", "MFW", "TBA", "Thus", "must", "M" * 5000, "-"])
def test_what_is_no_day_is_refused(text):
    with pytest.raises(ValueError, match="is not a day; write one of"):
        read_days(text)


@pytest.mark.parametrize(
    ("text", "hint"),
    [("T", "Tue or Thu"), ("S", "Sat or Sun"), ("SMW", "or Sun;Mon;Wed"), ("T-Th", "Tue;Wed;Thu or Tue;Thu")],
)
def test_letters_with_two_meanings_are_refused_with_both(text, hint):
    with pytest.raises(ValueError, match=hint):
        read_days(text)


def test_the_teaching_days_settle_a_letter():
    assert read_days("SMW", ("Sun", "Mon", "Tue", "Wed", "Thu")) == ("Sun", "Mon", "Wed")
    assert read_day("T", ("Mon", "Tue")) == "Tue"


def test_the_column_settles_a_lone_t():
    assert settle_lone_t(["M", "T", "R"]) == ["M", "Tue", "R"]
    assert settle_lone_t(["MWF", "T"]) == ["MWF", "Tue"]
    assert settle_lone_t(["M", "T", "W", "T", "F"]) == ["M", "T", "W", "T", "F"]
