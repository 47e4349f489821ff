"""The Learn page. Its results are in `lessons`, each beside its words."""
