"""Pages that enter or change many records at once."""
