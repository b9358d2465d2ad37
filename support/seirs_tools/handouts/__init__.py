"""`seirs handout`: sheets and solutions, with each student's own numbers."""
