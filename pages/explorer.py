"""What hazard shapes can this family take?"""

from weibull_core.ui import shell
from weibull_core.ui.explorer.component import explorer, read_link

shell.enter()
read_link()
explorer()
