"""What the front door returns."""
