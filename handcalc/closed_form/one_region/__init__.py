"""From the optimum at one point to its formulas, and the conditions under which they hold."""
