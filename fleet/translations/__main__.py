import sys

from fleet.translations.command import main

sys.exit(main())
