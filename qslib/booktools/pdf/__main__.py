"""`make pdf` runs this on the site that it has just built."""

import argparse
import sys
from pathlib import Path

from . import add_pdf

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print the built site as one PDF.")
    parser.add_argument("site", type=Path, help="the folder that holds index.html")
    try:
        print(f"The PDF is at {add_pdf(parser.parse_args().site.resolve())}")
    except OSError as error:
        sys.exit(str(error))
