"""Pickling a user's class by value, so that another process need not be able to import it."""

import inspect

import cloudpickle

from arena.base.errors import InputError, describe_exception
from arena.base.origins import SIBLINGS, origin_of_module
from arena.base.siblings import public_name
from arena.model import registry


def by_value(kind: type) -> bytes:
    """Pickle a class with the code of its module, or raise InputError."""
    module = inspect.getmodule(kind)
    # Every worker has the catalogue, whose classes must keep their identity.
    register = (
        module is not None
        and not _is_registered(module.__name__)
        and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
    )
    if register:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(kind))
    except Exception as error:
        raise InputError(
            f"{kind.__name__} cannot be sent to workers ({describe_exception(error)}); "
            f'put it in a file, and pass "file.py:{kind.__name__}"'
        ) from error
    finally:
        if register:
            cloudpickle.unregister_pickle_by_value(module)


def _is_registered(module: str) -> bool:
    """Whether a module adds to the catalogue, and does not just share a name with one that does."""
    top = public_name(module).partition(".")[0]
    return (
        origin_of_module(module) == "catalogue" if top in SIBLINGS else top in registry.packages()
    )
