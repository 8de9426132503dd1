"""What students are told of a course beside its name. Like the name, it shows through in every version."""

from typing import NamedTuple

from timetabling.common.notation import split_list


class CourseDetails(NamedTuple):
    """The fields of a course, as they are stored."""

    modules: str = ""
    note: str = ""
    link: str = ""

    @property
    def module_list(self) -> list[str]:
        return split_list(self.modules)


NO_DETAILS = CourseDetails()
