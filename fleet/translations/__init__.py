"""The Thai catalogue: finding the texts, checking that each is translated, and compiling it."""
