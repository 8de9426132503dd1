"""The calendar: teaching weeks, the versions in force, dated meetings, and who holds a room when."""
