"""Closed forms put into the steps of a report."""
