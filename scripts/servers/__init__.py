"""How scripts/services installs and runs each server. Standard library only."""
