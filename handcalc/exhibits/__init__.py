"""The records, tables, figures and sentences that several methods share."""
