import sys

from isakit.cli.main import script

if __name__ == "__main__":
    sys.exit(script())
