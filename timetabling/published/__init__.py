"""What is published of a term, kept in memory for the public pages, the feeds and the API."""
