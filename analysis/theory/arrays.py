"""The array type that the equations pass around."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
