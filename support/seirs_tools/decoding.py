"""Turn a file that a person saved into text."""

from json import detect_encoding


def decode(data: bytes, errors: str = "strict") -> str:
    """Text in UTF-8, 16 or 32. Bytes cannot tell one of the older code pages from another, so none is tried."""
    return data.decode(detect_encoding(data), errors)
