"""A term's versions: listing, editing, scoring, comparing and publishing them."""
