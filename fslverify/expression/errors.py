"""The error for everything that a user can get wrong."""


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy."""


def quoted(value: object, limit: int = 60) -> str:
    """Show a user's value inside a message: short, and with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 3 * limit:
        return "a huge integer"
    text = repr(value)
    return text if len(text) <= limit else text[: limit - 3] + "..."
