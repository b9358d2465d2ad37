"""The numbers in the book's proofs, most enclosed by interval arithmetic. The arguments are in the notebooks."""
