"""Tables, JSON, LaTeX and plots. Nothing here decides anything."""
