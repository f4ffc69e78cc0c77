#!/usr/bin/env python
"""The same as the `pressmark` command."""

from repo_core.cli import main

if __name__ == "__main__":
    main()
