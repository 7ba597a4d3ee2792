"""Run the `tbp` command as `python -m tbp_ui.cli`."""

import sys

from tbp_ui.cli import main

sys.exit(main())
