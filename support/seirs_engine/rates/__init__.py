"""Rates that vary in time, and the polynomial pieces in which compiled code reads them."""
