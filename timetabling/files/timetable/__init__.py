"""A timetable as a file: CSV, a spreadsheet, or an ITC solution."""
