"""The timetabling office. Importing a module here registers its models and pages with the admin."""

import timetabling.admin.checks
import timetabling.admin.editor.views
import timetabling.admin.runs
import timetabling.admin.score
import timetabling.admin.solving
import timetabling.admin.terms
import timetabling.admin.timetables
