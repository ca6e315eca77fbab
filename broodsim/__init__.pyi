from .api.errors import InputError as InputError
