"""Waiting for what the server does by itself, and sends no message about."""

import time

from client import PATIENCE


def eventually(observe, expected=True):
    """Asks until the answer is the expected one. The time limit only ends a test that has failed."""
    deadline = time.monotonic() + PATIENCE
    while (seen := observe()) != expected and time.monotonic() < deadline:
        time.sleep(0.005)
    assert seen == expected
