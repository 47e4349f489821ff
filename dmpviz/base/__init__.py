"""What every other folder builds on: errors, checks, arrays, and facts about the machine."""
