"""Elastic moments, reactions and displacements, by the stiffness method."""
