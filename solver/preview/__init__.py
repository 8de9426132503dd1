"""What an edit would do to a timetable, and which edits are on offer, without recounting it."""

from solver.preview.effects import ROUGH_TOTALS, Changes, Effect, apply
from solver.preview.faults import faults, is_complete
from solver.preview.freeing import ways_to_free
from solver.preview.options import Option, Preview

__all__ = ["ROUGH_TOTALS", "Changes", "Effect", "Option", "Preview", "apply", "faults", "is_complete", "ways_to_free"]
