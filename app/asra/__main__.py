"""`python -m asra`."""

from asra.cli.main import main

if __name__ == "__main__":
    main()
