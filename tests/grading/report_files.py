"""The three reports of `isakit test`, in the current folder."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

ALL_REPORTS = ["--json", "r.json", "--junit", "r.xml", "--csv", "r.csv"]


def read_reports():
    rows = list(csv.reader(Path("r.csv").read_text().splitlines()))
    return json.loads(Path("r.json").read_text()), ElementTree.parse("r.xml").getroot(), rows
