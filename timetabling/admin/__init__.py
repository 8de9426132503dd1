"""The timetabling office. Importing a module here registers its models and pages with the admin."""

import timetabling.admin.api_token
import timetabling.admin.availability
import timetabling.admin.checks
import timetabling.admin.codes
import timetabling.admin.copy
import timetabling.admin.courses
import timetabling.admin.dates
import timetabling.admin.downloads
import timetabling.admin.editor.views
import timetabling.admin.home
import timetabling.admin.imports
import timetabling.admin.institution
import timetabling.admin.meetings
import timetabling.admin.periods
import timetabling.admin.publishing
import timetabling.admin.rules
import timetabling.admin.runs
import timetabling.admin.score
import timetabling.admin.solving
import timetabling.admin.terms
import timetabling.admin.times
import timetabling.admin.timetable_upload
import timetabling.admin.timetables
