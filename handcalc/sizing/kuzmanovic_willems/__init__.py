"""The geometric-series method of Kuzmanović and Willems (1973)."""
