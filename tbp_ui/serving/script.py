"""The script that Streamlit runs for every visit.

It is not beside pages/: a fresh server would then open a deep link there without running this.
"""

from tbp_ui.navigation import navigate

if __name__ == "__main__":
    navigate()
