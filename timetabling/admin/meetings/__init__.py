"""Single dates: cancelled and moved meetings, and room bookings."""
