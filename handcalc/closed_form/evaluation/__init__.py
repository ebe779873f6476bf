"""Formulas and their conditions, evaluated over NumPy arrays."""
