"""Mechanisms worked as a textbook works them: geometry, work equation, hinge places and statics."""
