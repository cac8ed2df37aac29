"""`python -m fslverify`."""

from fslverify.cli import main

if __name__ == "__main__":
    main()
