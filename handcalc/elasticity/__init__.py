"""Elastic moments and movements, their envelopes, and the steps from one hinge to the next."""
