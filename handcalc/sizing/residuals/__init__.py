"""What the designs made of elastic plus residual moments share."""
