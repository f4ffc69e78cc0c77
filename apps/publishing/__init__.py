"""Ways for the scholarly world to find and cite documents."""
