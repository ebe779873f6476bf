"""A derivation as data. Methods record steps; only the report layer knows about formats."""
