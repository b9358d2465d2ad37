"""The `seirs` command. Nothing else in the library imports this package."""
