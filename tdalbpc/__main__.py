"""`python -m tdalbpc`."""

from tdalbpc.cli import main

if __name__ == "__main__":
    main()
