"""Checks of hand designs, of claimed working, and of claimed formulas."""
