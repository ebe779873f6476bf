"""Least weight against shakedown, by Davies's program (11)."""
