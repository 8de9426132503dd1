"""Small FET files, written as FET 6 writes them."""

from xml.sax.saxutils import escape

DAYS = ("Monday", "Tuesday", "Wednesday")
HOURS = ("08:00", "09:00", "10:00", "11:00")


def xml(tag, *children, **fields):
    """A list as a field's value repeats the field."""
    parts = [
        f"<{name}>{escape(str(value))}</{name}>"
        for name, values in fields.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    return "\n".join([f"<{tag}>", *parts, *children, f"</{tag}>"])


def activity(number, subject="Maths", teacher="Ada", students="Year 1", *, group=0, duration=1, **fields):
    people = {"Teacher": teacher, "Subject": subject, "Students": students}
    return xml("Activity", **people, Duration=duration, Id=number, Activity_Group_Id=group, **fields)


def constraint(name, *children, weight=100, active="true", **fields):
    return xml(f"Constraint{name}", *children, Weight_Percentage=weight, **fields, Active=active, Comments="")


def slots(tag, *pairs):
    day, hour = {
        "Preferred_Time_Slot": ("Preferred_Day", "Preferred_Hour"),
        "Preferred_Starting_Time": ("Preferred_Starting_Day", "Preferred_Starting_Hour"),
        "Selected_Time_Slot": ("Selected_Day", "Selected_Hour"),
    }.get(tag, ("Day", "Hour"))
    return "\n".join(xml(tag, **{day: DAYS[d], hour: HOURS[h]}) for d, h in pairs)


def group(name, size, *subgroups):
    children = (xml("Subgroup", Name=subgroup, Number_of_Students=10) for subgroup in subgroups)
    return xml("Group", *children, Name=name, Number_of_Students=size)


STUDENTS = (
    xml("Year", group("1A", 20, "1A x", "1A y"), group("1B", 15), Name="Year 1", Number_of_Students=35),
    xml("Year", Name="Year 2", Number_of_Students=12),
)
ROOMS = (
    xml("Room", Name="Hall", Building="North", Capacity=90, Virtual="false"),
    xml("Room", Name="Lab 1", Building="South", Capacity=20, Virtual="false"),
    xml("Room", Name="Lab 2", Building="South", Capacity=20, Virtual="false"),
)
ACTIVITIES = (
    activity(1, group=1, duration=2, Activity_Tag="lecture"),
    activity(2, group=1, Activity_Tag="lecture"),
    activity(3, group=1, Activity_Tag="lecture"),
    activity(4, "Physics", "Bob", "1A", Activity_Tag="lab"),
    activity(5, "Physics", "Bob", "1B", Activity_Tag="lab"),
    activity(6, "Physics", ["Ada", "Bob"], "Year 2"),
)


def fet_text(
    *constraints,
    activities=ACTIVITIES,
    days=DAYS,
    hours=HOURS,
    teachers=("Ada", "Bob"),
    students=STUDENTS,
    rooms=ROOMS,
    mode="Official",
):
    def names(tag, listed):
        return xml(f"{tag}s_List", *(xml(tag, Name=name) for name in listed))

    body = [
        f"<Mode>{mode}</Mode>",
        "<Institution_Name>Hill College</Institution_Name>",
        names("Day", days),
        names("Hour", hours),
        names("Subject", ["Maths", "Physics"]),
        names("Activity_Tag", ["lecture", "lab", "unused"]),
        names("Teacher", teachers),
        xml("Students_List", *students),
        xml("Activities_List", *activities),
        names("Building", ["North", "South"]),
        xml("Rooms_List", *rooms),
        xml("Time_Constraints_List", constraint("BasicCompulsoryTime"), *constraints),
        xml("Space_Constraints_List", constraint("BasicCompulsorySpace")),
    ]
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<fet version="6.8.5">', *body, "</fet>"])


def save_fet(folder, text):
    path = folder / "hill.fet"
    path.write_bytes(text.encode("utf-8-sig") if isinstance(text, str) else text)
    return path


RICH = fet_text(
    constraint("BreakTimes", slots("Break_Time", (2, 1))),
    constraint("TeacherNotAvailableTimes", slots("Not_Available_Time", (0, 0)), Teacher="Bob"),
    constraint("MinDaysBetweenActivities", weight=95, Consecutive_If_Same_Day="true", Activity_Id=[1, 2, 3], MinDays=1),
    constraint("ActivityPreferredStartingTime", Activity_Id=6, Preferred_Day="Tuesday", Preferred_Hour="10:00"),
    constraint("ActivitiesPreferredTimeSlots", slots("Preferred_Time_Slot", (0, 2), (0, 3)), Activity_Tag_Name="lab"),
    constraint(
        "TeachersIntervalMaxDaysPerWeek", Interval_Start_Hour="11:00", Interval_End_Hour="", Max_Days_Per_Week=1
    ),
    constraint("ActivityEndsStudentsDay", Activity_Id=4),
    constraint("TwoActivitiesGrouped", First_Activity_Id=4, Second_Activity_Id=5),
    constraint("StudentsMaxBuildingChangesPerDay", Max_Building_Changes_Per_Day=0),
    constraint("ActivityTagPreferredRooms", Activity_Tag="lab", Preferred_Room=["Lab 1", "Lab 2"]),
    constraint("StudentsSetHomeRoom", weight=90, Students="Year 1", Room="Hall"),
)
