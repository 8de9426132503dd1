"""The week grid: a timetable by curriculum, teacher, room or course, and the editing of a draft on it."""
