# The public API. Type checkers read this file, and so does lazy_loader at run time.

from .models import analyse as analyse
from .outcome import AssetResult as AssetResult
from .records.fitting import Fit as Fit, fit as fit
from .units import Lifetime as Lifetime
