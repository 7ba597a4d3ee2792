"""The dashboard: `streamlit run app.py`, or `tbp app`."""

from tbp_ui.navigation import navigate

if __name__ == "__main__":
    navigate()
