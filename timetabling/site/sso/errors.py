class SignOnFailed(Exception):
    """Its text is for the log."""


class AccountClosed(SignOnFailed):
    pass
