"""The statics and kinematics that the hand routes stand on, in exact numbers."""
