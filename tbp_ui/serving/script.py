"""Streamlit runs this script for every visit.

It is not beside pages/: a fresh server would then open a deep link there without running this.
"""

if __name__ == "__main__":  # a worker process runs this file too, and needs no Streamlit
    from tbp_ui.serving.ready import wait_until_ready

    wait_until_ready()

    from tbp_ui.navigation import navigate

    navigate()
