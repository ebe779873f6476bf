"""Collapse and design where the symbols have no values: every region, and no number."""
