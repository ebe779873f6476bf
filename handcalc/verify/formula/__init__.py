"""`check-formula`: a formula tested against the LP at random dimensions."""
