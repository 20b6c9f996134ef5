"""A task on its way to a worker. A model takes longer to pickle than many a task does to run."""

import pickle
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import cloudpickle

from uncertain_dose.engine.model import Model

#: A worker keeps this many models, which is enough for a comparison.
_KEPT = 2
_received = threading.local()


@dataclass(frozen=True)
class Parcel:
    call: bytes
    #: The models that the call refers to, each under a name that no other has ever had.
    models: dict[str, bytes]

    def opened(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        """In a worker, which unpickles a model only for the first of its tasks."""
        kept: dict[str, Model] = vars(_received)
        for name, pickled in self.models.items():
            kept[name] = kept.pop(name) if name in kept else pickle.loads(pickled)
        for name in list(kept)[: -max(_KEPT, len(self.models))]:
            del kept[name]

        class Reader(pickle.Unpickler):
            def persistent_load(self, name: str) -> Model:
                return kept[name]

        return Reader(BytesIO(self.call)).load()


class Packer:
    """Pickles each model once in a run. Before the next, a user's function may have changed."""

    def __init__(self) -> None:
        #: Holding the model keeps its `id` from passing to another.
        self._models: dict[int, tuple[Model, str, bytes]] = {}

    def pack(self, function: Callable[..., Any], task: tuple[Any, ...]) -> Parcel:
        known, used, call = self._models, dict[str, bytes](), BytesIO()

        class Writer(cloudpickle.Pickler):
            def persistent_id(self, thing: object) -> str | None:
                if not isinstance(thing, Model):
                    return None
                if id(thing) not in known:
                    known[id(thing)] = thing, uuid.uuid4().hex, cloudpickle.dumps(thing)
                _, name, pickled = known[id(thing)]
                used[name] = pickled
                return name

        Writer(call).dump((function, task))
        return Parcel(call.getvalue(), used)
