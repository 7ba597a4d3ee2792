import sys

from tbp_ui.cli import main

sys.exit(main())
