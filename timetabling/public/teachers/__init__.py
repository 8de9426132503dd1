"""A teacher's own pages, behind a login."""
