"""The pages that draw on several apps: home, results and documents."""
