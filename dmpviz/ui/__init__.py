"""The app. Each page has a folder with its settings, its results and its panels."""
