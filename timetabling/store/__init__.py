"""Between the database and the rest: a term as a Problem, placements as rows, stamps and locks."""
