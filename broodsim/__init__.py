"""Cowbirds, cuckoos and their hosts, simulated bird by bird.

Each command of the `broodsim` program is a function here, and returns pandas tables.
`__init__.pyi` lists them; each is loaded when first used, so that `--help` answers at once.
"""

import lazy_loader

from broodsim.shadowing import refuse_hidden_packages

refuse_hidden_packages()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
