from .host import Host as Host
from .model import BroodModel as BroodModel
from .nest import Nest as Nest
from .parasite import Parasite as Parasite
