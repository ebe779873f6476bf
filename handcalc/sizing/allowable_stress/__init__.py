"""Allowable-stress design in real sections, set beside plastic design."""
