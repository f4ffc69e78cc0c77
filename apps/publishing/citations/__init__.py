"""Citations: files for reference managers, and a formatted one to copy."""
