"""A real SMTP server on loopback. Import the `mail_server` fixture to use it."""

import socket
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

SITE = "https://timetable.example.edu"
SENDER = "Timetables <timetables@example.edu>"


class MailServer:
    def __init__(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.received = []  # (the envelope's recipients, the message)
        self.refusals = {}  # the reply for an address
        self._controller = None

    def start(self):
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
        self._controller = None

    def to(self, address):
        return [message for recipients, message in self.received if recipients == [address]]

    def environment(self):
        """For the ready-made site in another process."""
        return {
            "TIMETABLING_NOTICES": "true",
            "TIMETABLING_SITE_URL": SITE,
            "EMAIL_URL": f"smtp://127.0.0.1:{self.port}",
            "DEFAULT_FROM_EMAIL": SENDER,
        }

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        content = envelope.content.replace(b"\r\n", b"\n")
        self.received.append((envelope.rcpt_tos, message_from_bytes(content, policy=policy.default)))
        return "250 OK"


def turn_notices_on(settings):
    settings.TIMETABLING_NOTICES, settings.TIMETABLING_SITE_URL = True, SITE


@pytest.fixture
def mail_server(settings):
    """Running, with notices turned on and sent to it."""
    server = MailServer()
    turn_notices_on(settings)
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.DEFAULT_FROM_EMAIL = "127.0.0.1", server.port, SENDER
    server.start()
    yield server
    server.stop()
