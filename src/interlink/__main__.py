"""`python -m interlink`."""

from interlink.cli import main

main()
