from datetime import date

import pytest

from timetabling.files.workbook.dates import DateReader


def test_each_spelling_gives_the_same_date():
    spellings = [
        *("2027-03-20", "2027/3/20", "20270320", "2027-03-20 00:00:00", "2027-03-20T00:00:00Z", "46466"),
        *("20/03/2027", "3/20/2027", "3/20/2027 12:00:00 AM", "20.03.2027", "20-Mar-27", "March 20th, 2027"),
        *("Saturday, 20 March 2027", "1405/12/29", "۱۴۰۵-۱۲-۲۹", "29/12/1405", "۲۹ اسفند ۱۴۰۵"),
    ]
    assert {text: DateReader([]).read(text) for text in spellings} == dict.fromkeys(spellings, date(2027, 3, 20))


@pytest.mark.parametrize(("other", "meant"), [("25/04/2027", date(2027, 4, 3)), ("4/25/2027", date(2027, 3, 4))])
def test_another_date_settles_the_order_and_the_reading_is_recorded(other, meant):
    reader = DateReader([other])
    assert reader.read("03/04/2027") == meant
    assert reader.guesses == {"03/04/2027": meant}


@pytest.mark.parametrize("others", [[], ["2027-04-25"], ["25/04/2027", "4/25/2027"]])
def test_an_unsettled_order_is_refused(others):
    with pytest.raises(ValueError, match="write 2027-04-03 or 2027-03-04"):
        DateReader(others).read("03/04/2027")


@pytest.mark.parametrize("text", ["2027-02-30", "1405/12/30", "31/31/2027", "0000-01-01", "20 March", "7", "soon"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(ValueError, match="is not a date"):
        DateReader([]).read(text)
