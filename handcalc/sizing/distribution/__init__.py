"""Plastic moment distribution: what Horne's method and that of Kuzmanović and Willems share."""
