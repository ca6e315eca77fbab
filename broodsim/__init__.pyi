from .api.errors import InputError as InputError
from .api.theory import theory as theory
