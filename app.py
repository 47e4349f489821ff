"""The Streamlit entry point: ``streamlit run app.py``."""

from dmpviz.ui.navigation import navigation

navigation().run()
