"""The controls for the scenario that the pages share."""
