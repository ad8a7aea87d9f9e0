"""What ``capture`` kept of each release."""

import json
import lzma
from pathlib import Path

RELEASES = sorted(folder for folder in Path(__file__).parent.iterdir() if folder.name[0].isdigit())


def text_of(file):
    content = file.read_bytes()
    return (lzma.decompress(content) if file.suffix == ".xz" else content).decode()


def json_of(file):
    return json.loads(text_of(file))
