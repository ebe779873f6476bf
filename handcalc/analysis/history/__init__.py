"""The hinges in the order that they form, as the loads rise together from zero to collapse."""
