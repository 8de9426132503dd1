"""What a timetable adds up to, and its weeks laid out for paper. It only reads."""
