"""Likely causes of a failure. Each mistake predicts a list of values; those whose list is near the user's are named."""
