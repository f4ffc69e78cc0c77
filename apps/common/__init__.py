"""What every app needs and none owns: errors, text cleaning, addresses and the base of commands."""
