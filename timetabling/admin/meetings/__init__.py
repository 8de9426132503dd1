"""Single dates: changed and extra meetings, absences and closures, and room bookings."""
