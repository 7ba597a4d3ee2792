"""Make HTML and Excel to take away. Nothing here imports Streamlit."""
