from analysis.messages import InputError, Message


class OperatorError(InputError):
    """A refusal that only the command line shows, so its text is English."""

    def __init__(self, code: str, text: str) -> None:
        super().__init__(Message(code, "%(text)s", {"text": text}))
