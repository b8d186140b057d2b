"""What a browser makes of a page or a figure."""

import base64
import json
import os
import re
import subprocess
from xml.etree import ElementTree

# Appended to a copy of the page, this tells what the browser made of it.
PROBE = """<script>
const spills = svg => [...svg.querySelectorAll("text")].filter(text => {
  const [a, b] = [text, svg].map(it => it.getBoundingClientRect());
  return a.left < b.left - 1 || a.right > b.right + 1
    || a.top < b.top - 1 || a.bottom > b.bottom + 1;
}).map(text => text.textContent);
const facts = {
  title: document.querySelector("h1").textContent,
  scripts: document.scripts.length,
  fetched: performance.getEntriesByType("resource").length + document.images.length,
  drawn: [...document.querySelectorAll("svg")].filter(it => it.clientWidth > 300).length,
  spills: [...document.querySelectorAll("svg")].flatMap(spills),
  sideways: document.documentElement.scrollWidth > window.innerWidth,
  text: document.body.innerText,
};
document.body.textContent = "FACTS" + btoa(unescape(encodeURIComponent(JSON.stringify(facts))));
</script>"""


def browse(page, folder):
    copy = folder / "probe.html"
    copy.write_text(page.read_text() + PROBE)
    command = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
    command += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    command += ["--no-sandbox"] * (os.geteuid() == 0) + [f"--user-data-dir={folder / 'profile'}"]
    command += ["--window-size=1200,900", "--dump-dom", copy.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(base64.b64decode(re.search(r"FACTS([\w+/=]+)", dom)[1]))


def texts(svg):
    return [node.text for node in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")]
