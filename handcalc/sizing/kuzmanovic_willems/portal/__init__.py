"""The fixed-base portal of Kuzmanović and Willems: their design, and whether it is the minimum."""
