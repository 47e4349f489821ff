"""The Streamlit entry point: ``streamlit run app.py``."""

from dmpviz.ui.session.navigation import navigation

navigation().run()
