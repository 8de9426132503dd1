"""The one validation of a term's data, for the import, the admin's forms and the API.

Models run it in clean(); many-to-many values and a whole day's periods go through the two functions here.
"""

from timetabling.validation.instances import check_periods
from timetabling.validation.links import check_links

__all__ = ["check_links", "check_periods"]
