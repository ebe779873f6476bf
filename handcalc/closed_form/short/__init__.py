"""Formulas as a textbook prints them: short, with letters for their ratios and roots."""
