"""The one write path. Each action authorises, validates, stores files, then commits rows and log together."""
