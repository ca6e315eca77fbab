from .host import Host as Host
from .model import BroodModel as BroodModel
from .nest import Nest as Nest
from .parameters import Parameters as Parameters
from .parasite import Parasite as Parasite
from .patch import Patch as Patch
