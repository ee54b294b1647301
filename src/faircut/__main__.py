"""`python -m faircut`."""

from faircut.cli import main

main()
