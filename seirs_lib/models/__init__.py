"""The papers' three models, and the scalar equation of their lemmas."""
