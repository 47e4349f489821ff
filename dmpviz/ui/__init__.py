"""Streamlit widgets, caching and layout shared by the pages."""
