"""Whether the database can be used, and if not, why."""

from django.db import Error as DatabaseError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def explain_database_error(error: DatabaseError) -> str:
    try:
        if not is_migrated():
            return _("The database is not set up for this version yet. Run the command “migrate” first.")
    except DatabaseError:
        return _("The database cannot be reached: %(error)s") % {"error": error}
    return _("The database reported an error: %(error)s") % {"error": error}
