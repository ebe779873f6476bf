"""Horne's plastic moment distribution: start from local mechanisms, then balance the joints."""
