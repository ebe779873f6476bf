"""From the optimum at one point to its formulas, their conditions, and all the other regions."""
