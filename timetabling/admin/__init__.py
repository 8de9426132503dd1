"""The timetabling office. Importing a module here registers its models and pages with the admin."""

import timetabling.admin.api_token
import timetabling.admin.data.availability
import timetabling.admin.data.code_picker
import timetabling.admin.data.copy_term
import timetabling.admin.data.courses
import timetabling.admin.data.import_export
import timetabling.admin.data.institution
import timetabling.admin.data.periods
import timetabling.admin.data.rules
import timetabling.admin.data.terms
import timetabling.admin.data.times
import timetabling.admin.data.travel
import timetabling.admin.home
import timetabling.admin.meetings.changes_and_bookings
import timetabling.admin.meetings.pages
import timetabling.admin.notices
import timetabling.admin.runs.checks
import timetabling.admin.runs.pages
import timetabling.admin.runs.solve_form
import timetabling.admin.timetables.downloads
import timetabling.admin.timetables.editor.views
import timetabling.admin.timetables.publishing
import timetabling.admin.timetables.score
import timetabling.admin.timetables.upload
import timetabling.admin.timetables.versions
