"""Headless Chromium, for pages on disk."""

import os
import shutil
import subprocess

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
needs_chromium = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")

QUIET = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def browse(page, *flags):
    """Open a file, and return what the browser prints."""
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [CHROMIUM, *QUIET.split(), f"--user-data-dir={page.parent / 'profile'}", *flags, page.as_uri()]
    if as_root:
        command.insert(1, "--no-sandbox")
    return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
