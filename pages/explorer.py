"""What hazard shapes can this family take?"""

from weibull_core.features import shell
from weibull_core.features.explorer.controls import explorer, read_link

shell.enter()
read_link()
explorer()
