"""The pages on which a term's data is entered, imported and copied."""
