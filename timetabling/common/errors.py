from collections.abc import Iterable


class Refused(Exception):
    """An action changed nothing, for a cause that the user can read and mend."""

    def __init__(self, message: str, details: Iterable[object] = ()) -> None:
        self.message = str(message)
        self.details = [str(detail) for detail in details]
        super().__init__("\n".join([self.message, *(f"- {detail}" for detail in self.details)]))
