"""The page on which work is marked by hand."""
