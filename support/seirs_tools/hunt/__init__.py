"""`seirs run --hunt`: search for counterexamples."""
