"""From a file or a Python object to runs of exact values: bytes → sheets → the chosen column → runs."""
