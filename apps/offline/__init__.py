"""The copy that runs from a USB stick, and its update feed."""
