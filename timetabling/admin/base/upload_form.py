"""The form that takes a workbook: one file, or several CSV files at once."""

import re
from pathlib import PurePath
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from timetabling.common.errors import Refused
from timetabling.files.fet import FET_SUFFIX
from timetabling.files.itc import FORMULATIONS, ITC_SUFFIXES
from timetabling.files.itc2019 import ITC_2019_SUFFIX
from timetabling.files.workbook.decoding import CODE_PAGES
from timetabling.files.workbook.tables import TEXT_SUFFIXES, check_file_size
from timetabling.files.workbook.writing import zip_bytes
from timetabling.models import Upload
from timetabling.models.base import CODE_LENGTH
from timetabling.validation.text import tidy

ACCEPTED = ",".join((".xlsx", ".xls", ".ods", ".zip", *TEXT_SUFFIXES, FET_SUFFIX, *ITC_SUFFIXES, ITC_2019_SUFFIX))
_CODE_PAGE_NAMES = {"cp1256": _("Persian or Arabic (cp1256)"), "cp1252": _("Western (cp1252)")}
ENCODINGS = [("", _("Detect it")), *((name, _CODE_PAGE_NAMES.get(name, name)) for name in CODE_PAGES)]
SEVERAL_FILES = "csv-files.zip"


def encoding_field() -> forms.ChoiceField:
    help_text = _("Only for CSV files whose letters come out wrong.")
    return forms.ChoiceField(label=_("Encoding"), required=False, choices=ENCODINGS, help_text=help_text)


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file, initial) for file in data or [None]]


class UploadForm(forms.Form):
    workbook = FilesField(
        label=_("File"),
        widget=FilesInput(attrs={"accept": ACCEPTED}),
        allow_empty_file=True,
        help_text=_(
            "One .xlsx, .xls, .ods or zip file, several CSV files at once, a .fet file from FET, or an ITC problem."
        ),
    )
    code = forms.CharField(
        label=_("Term"),
        required=False,
        max_length=CODE_LENGTH,
        help_text=_(
            "The code of the term to update or to add. Empty: the code in the term sheet, or a FET or ITC file's name."
        ),
    )
    is_a_list = forms.BooleanField(
        label=_("It is a list of sections"),
        required=False,
        help_text=_("Only for a student system’s list that is not recognised by its headers."),
    )
    encoding = encoding_field()
    formulation = forms.ChoiceField(
        label=_("Formulation"),
        required=False,
        choices=[(name, name) for name in FORMULATIONS],
        initial="UD2",
        help_text=_("Only for an ITC-2007 benchmark instance (.ctt or .ectt)."),
    )
    skip_unsupported = forms.BooleanField(
        label=_("Skip unsupported constraints"),
        required=False,
        help_text=_("Only for a FET file: leave out its 100% constraints that no rule expresses. They are listed."),
    )
    overwrite = forms.BooleanField(
        label=_("Overwrite"),
        required=False,
        help_text=_("Only for a file that was downloaded here: also replace what others have changed since."),
    )

    def parts(self) -> dict[str, Any]:
        """The fields that everyone needs, and those that few do; each part is drawn as a form would be."""
        names = {
            "main": ("workbook", "code"),
            "rare": ("is_a_list", "overwrite", "skip_unsupported", "encoding", "formulation"),
        }
        parts = {}
        for part, fields in names.items():
            parts[part] = {"visible_fields": [self[name] for name in fields]}
        return parts

    @property
    def shows_rare_fields(self) -> bool:
        """A FET file that comes back refused may need the choice to skip."""
        has_fet_file = any(file_name(file).lower().endswith(FET_SUFFIX) for file in self.files.values())
        return has_fet_file or bool(self["encoding"].value() or self["encoding"].errors or self["formulation"].errors)

    def clean_workbook(self) -> list[Any]:
        files = self.cleaned_data["workbook"]
        if len(files) > 1 and not all(file.name.lower().endswith(TEXT_SUFFIXES) for file in files):
            raise forms.ValidationError(_("Choose one file, or several that are all CSV."))
        if len({file_name(file) for file in files}) < len(files):
            raise forms.ValidationError(_("Two of the files have the same name."))
        try:
            check_file_size(", ".join(map(file_name, files)), sum(file.size for file in files))
        except Refused as refusal:
            raise forms.ValidationError(refusal.message) from None
        return files

    def upload(self, user: Any) -> Upload:
        """Not saved yet."""
        files = {file_name(file): file.read() for file in self.cleaned_data["workbook"]}
        if len(files) == 1:
            name, content = files.popitem()
        else:
            name, content = SEVERAL_FILES, zip_bytes(files)
        choices = {field: self.cleaned_data[field] for field in ("code", "encoding", "skip_unsupported", "overwrite")}
        formulation = self.cleaned_data["formulation"] or self.fields["formulation"].initial
        if self.cleaned_data["is_a_list"]:
            choices["list_choices"] = {"is_a_list": True}
        return Upload(user=user, name=name, content=content, formulation=formulation, **choices)


def file_name(file: Any) -> str:
    """One that any file system takes."""
    name = PurePath(re.sub(r'[\\/:*?"<>|]', "_", tidy(file.name)))
    return (name.stem.strip(".")[-50:] or "file") + name.suffix[:10]
