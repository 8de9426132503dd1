"""What other apps can listen to."""

from django.dispatch import Signal

# Sent once the transaction has committed, by the Timetable class, with term, timetable, previous, effective and user.
timetable_published = Signal()
