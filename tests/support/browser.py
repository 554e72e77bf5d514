"""Headless Chromium, for pages on disk."""

import html
import json
import os
import re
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


# Every pair of visible texts whose boxes overlap, every text outside its drawing, its cell or the page, and
# every text in a drawing that is too small to read.
TEXT_FAULTS = """
function textFaults(root = document.body) {
  const faults = [], boxes = [], walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode, text = node.data.trim(), range = document.createRange();
    if (!text || !node.parentElement.checkVisibility()) continue;
    range.selectNodeContents(node);
    const frame = (node.parentElement.closest("svg, td") || document.body).getBoundingClientRect();
    for (const box of range.getClientRects()) {
      if (box.left < frame.left - 1 || box.right > Math.min(frame.right, innerWidth) + 1
          || box.top < frame.top - 3 || box.bottom > frame.bottom + 1) faults.push(`cut off: ${text}`);
      if (box.height < 9 && box.width > box.height) faults.push(`too small: ${text}`);
      for (const [other, name, owner] of boxes)
        if (owner !== node && Math.min(box.right, other.right) - Math.max(box.left, other.left) > 1
            && Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top) > 2)
          faults.push(`overlap: ${text} and ${name}`);
      boxes.push([box, text, node]);
    }
  }
  return {faults, texts: boxes.length};
}
"""


def inspect(page, script, folder, width, *flags):
    """What an async function with the body `script` returns, in the page at this width in pixels."""
    probe = f"""<script>{TEXT_FAULTS}
    const report = value => parent.document.body.append("SEEN" + JSON.stringify(value) + "SEEN");
    (async () => {{ {script} }})().then(report, error => report(error.stack));
    </script></body>"""
    head, _, tail = page.rpartition("</body>")
    errors = "<head><script>const errors = []; onerror = message => errors.push(message);</script>"
    # A window cannot be as narrow as a phone, but a frame can.
    framed = html.escape(head.replace("<head>", errors, 1) + probe + tail)
    path = folder / "frame.html"
    style = f"width: {width}px; height: 3000px; border: 0"
    path.write_text(f'<meta charset="utf-8"><iframe style="{style}" srcdoc="{framed}"></iframe>', "utf-8")
    shown = browse(path, "--dump-dom", "--hide-scrollbars", "--virtual-time-budget=20000", *flags)
    return json.loads(html.unescape(re.search("SEEN(.*)SEEN", shown.rpartition("</iframe>")[2])[1]))
