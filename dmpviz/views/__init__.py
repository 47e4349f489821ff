"""Charts, the player and the pyvis view, as plain functions with no Streamlit."""
