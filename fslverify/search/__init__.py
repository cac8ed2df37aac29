"""What need not be trusted: it guesses models, fences and trial functions, and the kernel checks them."""
